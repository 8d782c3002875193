package tablefile

import (
	"regexp"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

const daySeconds = 24 * 60 * 60

// Outside these years a date is a placeholder or a slip.
const firstYear, lastYear = 1971, 2099

type civilDay struct{ year, month, day int }

func civilDayOf(t time.Time) civilDay { return civilDay{t.Year(), int(t.Month()), t.Day()} }

func (c civilDay) utc() time.Time {
	return time.Date(c.year, time.Month(c.month), c.day, 0, 0, 0, 0, time.UTC)
}

func (c civilDay) valid() bool {
	return firstYear <= c.year && c.year <= lastYear && civilDayOf(c.utc()) == c
}

// spelledDate holds the day that a text names in each date order that fits it.
type spelledDate struct {
	days     [3]civilDay
	possible spellings
	clock    clock
}

func certain(day civilDay, c clock) spelledDate {
	if !day.valid() {
		return spelledDate{}
	}
	return spelledDate{days: [3]civilDay{day, day, day}, possible: anyOrder, clock: c}
}

func spellDate(text string) spelledDate {
	if len(text) > 80 {
		return spelledDate{}
	}
	text = narrow(text)
	if s, ok := spellNumericDate(text); ok {
		return s
	}
	c, text := cutClock(text)
	var numbers []string
	month := 0
	for _, word := range Words(text) {
		switch {
		case allDigits(word):
			numbers = append(numbers, word)
		case month == 0 && months[word] != 0:
			month = months[word]
		case !fillers[word]:
			return spelledDate{}
		}
	}
	switch {
	case strings.Contains(text, ":"):
	case month != 0 && len(numbers) == 2 && len(numbers[0]) == 4:
		return certain(dayOf(numbers[0], month, numbers[1]), c)
	case month != 0 && len(numbers) == 2:
		return certain(dayOf(numbers[1], month, numbers[0]), c)
	case month == 0 && len(numbers) == 1 && len(numbers[0]) == 8:
		return certain(compactDay(numbers[0]), c)
	case month == 0 && len(numbers) == 3 && len(numbers[0]) == 4:
		return certain(dayOf(numbers[0], atoi(numbers[1]), numbers[2]), c)
	case month == 0 && len(numbers) == 3:
		return spellOrders(numbers, c)
	}
	return spelledDate{}
}

// spellOrders tries each order on three numbers such as 03/04/2026.
func spellOrders(n []string, c clock) spelledDate {
	s := spelledDate{clock: c, days: [3]civilDay{dayOf(n[2], atoi(n[0]), n[1]), dayOf(n[2], atoi(n[1]), n[0])}}
	if len(n[0]) == 2 && len(n[1]) == 2 {
		s.days[2] = dayOf(n[0], atoi(n[1]), n[2])
	}
	for i, day := range s.days {
		if day.valid() {
			s.possible |= 1 << i
		}
	}
	return s
}

func dayOf(year string, month int, day string) civilDay {
	y := atoi(year)
	switch {
	case len(day) > 2 || len(year) != 2 && len(year) != 4:
		return civilDay{}
	case len(year) == 2 && y < firstYear%100:
		y += 2000
	case len(year) == 2:
		y += 1900
	}
	return civilDay{y, month, atoi(day)}
}

func compactDay(digits string) civilDay { return dayOf(digits[:4], atoi(digits[4:6]), digits[6:8]) }

var (
	serialDate  = regexp.MustCompile(`^(\d{5})(?:[.,](\d{1,20}))?$`)
	compactTime = regexp.MustCompile(`^(\d{8})T?(\d\d)(\d\d)(\d\d)(Z|[+-]\d{4})?$`)
	unixTime    = regexp.MustCompile(`^(1\d{9})(?:\d{3})?$`)
)

// spellNumericDate reads a spreadsheet's day number, 20260331T143000 and Unix time.
func spellNumericDate(text string) (spelledDate, bool) {
	if m := serialDate.FindStringSubmatch(text); m != nil {
		seconds := decimal.RequireFromString(m[1] + "." + m[2] + "0").Mul(decimal.NewFromInt(daySeconds)).Round(0).IntPart()
		ofDay := int(seconds % daySeconds)
		return certain(civilDayOf(serialTime(seconds)), clock{given: ofDay != 0, seconds: ofDay}), true
	}
	if m := compactTime.FindStringSubmatch(text); m != nil {
		if c, _ := cutClock(m[2] + ":" + m[3] + ":" + m[4] + m[5]); c.given {
			return certain(compactDay(m[1]), c), true
		}
	}
	if m := unixTime.FindStringSubmatch(text); m != nil {
		seconds := atoi(m[1])
		return certain(civilDayOf(time.Unix(int64(seconds), 0).UTC()), clock{given: true, seconds: seconds % daySeconds, zone: "Z"}), true
	}
	return spelledDate{}, false
}

// serialTime counts from 30 December 1899, as spreadsheets do.
func serialTime(seconds int64) time.Time {
	const daysTo1970 = 25569
	return time.Unix(seconds-daysTo1970*daySeconds, 0).UTC()
}

// clock is a time of day as written.
type clock struct {
	given   bool
	seconds int
	zone    string
}

var clockText = regexp.MustCompile(`(?i)(?:^|T|[\s,]+)(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?\s*([ap]\.?m\b\.?)?` +
	`\s*(?:(?:UTC|GMT)?\s?([+-](?:\d\d:?[0-5]\d|\d\d?))|\(?([a-z]{1,5})\)?)?( \d{4})?$`)

// cutClock takes the time off the end of a text.
func cutClock(text string) (clock, string) {
	m := clockText.FindStringSubmatch(text)
	if m == nil {
		return clock{}, text
	}
	hour := atoi(m[1])
	switch half := strings.ToLower(m[4]); {
	case hour > 23, half != "" && hour > 12:
		return clock{}, text
	case strings.HasPrefix(half, "p"):
		hour = hour%12 + 12
	case half != "":
		hour %= 12
	}
	c := clock{given: true, seconds: hour*3600 + atoi(m[2])*60 + atoi(m[3]), zone: m[5] + strings.ToUpper(m[6])}
	return c, strings.TrimSuffix(text, m[0]) + m[7]
}

// zoneHours lists only abbreviations with one common meaning. CST, BST and IST have several.
var zoneHours = map[string]int{"Z": 0, "UTC": 0, "GMT": 0, "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6,
	"PST": -8, "PDT": -7, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}

func (c clock) on(day civilDay, local *time.Location) (time.Time, bool) {
	in := func(zone *time.Location) time.Time {
		return time.Date(day.year, time.Month(day.month), day.day, 0, 0, c.seconds, 0, zone)
	}
	if name, _ := in(local).Zone(); c.zone == "" || c.zone == name {
		return in(local), true
	}
	hours, known := zoneHours[c.zone]
	offset := hours * 3600
	if digits := strings.ReplaceAll(c.zone[1:], ":", ""); c.zone[0] == '+' || c.zone[0] == '-' {
		if len(digits) <= 2 {
			digits += "00"
		}
		offset = atoi(digits)/100*3600 + atoi(digits)%100*60
		known = offset <= 14*3600
		if c.zone[0] == '-' {
			offset = -offset
		}
	}
	return in(time.UTC).Add(-time.Duration(offset) * time.Second), known
}

// months holds the names in English, German, French, Spanish, Italian, Dutch and Portuguese.
var months = func() map[string]int {
	byName := map[string]int{}
	for i, names := range []string{
		"jan january januar janner janv janvier ene enero gen gennaio januari janeiro",
		"feb february februar fev fevr fevrier febrero febbraio februari fevereiro",
		"mar march marz maerz mrz mars marzo mrt maart marco",
		"apr april avr avril abr abril aprile",
		"may mai mayo mag maggio mei maio",
		"jun june juni juin junio giu giugno junho",
		"jul july juli juil juillet julio lug luglio julho",
		"aug august aout ago agosto augustus",
		"sep sept september septembre septiembre set settembre setembro",
		"oct october okt oktober octobre octubre ott ottobre out outubro",
		"nov november novembre noviembre novembro",
		"dec december dez dezember decembre dic diciembre dicembre dezembro",
	} {
		for name := range strings.FieldsSeq(names) {
			byName[name] = i + 1
		}
	}
	return byName
}()

// fillers may stand in a date without changing it.
var fillers = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`st nd rd th of at de er 年 月 日 mon tue tues wed thu thur thurs fri sat sun
		monday tuesday wednesday thursday friday saturday sunday`) {
		set[word] = true
	}
	return set
}()
