package readingfile

import (
	"fmt"
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
)

// flagKind is how a column can mark a row.
type flagKind uint8

const (
	// remarkColumn is any column with no other use. A cell counts only if it starts with Void or Estimated.
	remarkColumn flagKind = iota
	// statusColumn says in words what kind of reading it is: "System Estimate", "Rejected".
	statusColumn
	// The rest answer yes or no.
	voidColumn
	validColumn
	estimatedColumn
	actualColumn
)

// flagColumn is a column that may mark a row, or with a meter's key that meter's reading.
type flagColumn struct {
	heading
	kind flagKind
	// marks remembers what each wording meant.
	marks map[string]mark
}

// mark is what a flag says of a reading. Of several, the highest counts.
type mark uint8

const (
	unmarked mark = iota
	estimated
	// doubtful is a flag that is not understood, or that may be about something other than the reading.
	doubtful
	void
)

var (
	voidWords = wordSet("void voided deleted removed cancelled canceled invalid rejected excluded exclude ignore ignored " +
		"superseded reversed discarded storniert ungultig annule anulado")
	estimateWords = wordSet("est estd estimate estimates estimated estimation estim calculated computed projected forecast predicted " +
		"average averaged assumed guess guessed interpolated extrapolated approx approximate geschatzt schatzung estime estimado estimada")
	statusWords   = wordSet("status state type kind source method origin quality flag basis")
	otherSubjects = wordSet("contract lease customer account device printer machine equipment vehicle asset toner supply job fuel")
	// flagFillers add nothing to a flag's heading, as in "Is Void?" and "auto_voided_at".
	flagFillers = wordSet("is was flag flagged marked mark as auto at on date y n yes no or entry row a e indicator ind")
	yesWords    = wordSet("y yes true t 1 x ja oui si")
	noWords     = wordSet("n no false f 0 nein non not")
)

func (l *layout) findFlags(sample []tablefile.Row) {
	used := l.used()
	for _, h := range l.headings {
		if h.field != "" && h.field != EstimatedField && h.field != MeterField || slices.Contains(used, h.index) {
			continue
		}
		flag := flagColumn{heading: h, kind: flagKindOf(h), marks: map[string]mark{}}
		flag.meter = meterName{}
		if flag.kind != remarkColumn && h.rank != mapped {
			flag.meter = nameMeter(keep(nameWords(h.text), namesMeter))
		}
		// "Estimated Black" may head the estimates themselves.
		holdsCounts := slices.ContainsFunc(sample, func(row tablefile.Row) bool { return roughCount(row.Cell(h.index)) > 1 })
		if !holdsCounts || h.field == EstimatedField {
			l.flags = append(l.flags, flag)
		}
	}
}

func flagKindOf(h heading) flagKind {
	words := keep(nameWords(h.text), func(word string) bool { return !namesMeter(word) && !flagFillers[word] })
	actual := map[string]bool{"actual": true}
	switch {
	// "Contract Status" and "Device Type" are about something else.
	case some(words, statusWords) && (!some(words, otherSubjects) || h.field == EstimatedField), tablefile.Key(h.text) == "ae":
		return statusColumn
	case len(words) == 0 && h.field != EstimatedField:
		return remarkColumn
	case h.field == EstimatedField, only(words, estimateWords, actual) && some(words, estimateWords):
		return estimatedColumn
	case only(words, actual):
		return actualColumn
	case only(words, voidWords):
		return voidColumn
	case slices.Equal(words, []string{"valid"}):
		return validColumn
	}
	return remarkColumn
}

func (f flagColumn) read(cell tablefile.Cell) mark {
	if cell.Blank() || f.kind == remarkColumn && !strings.ContainsAny(cell.Text[:1], "vVeE*([") {
		return unmarked
	}
	m, known := f.marks[cell.Text]
	if !known {
		if m = f.meaning(cell); len(f.marks) < mostRemembered {
			f.marks[cell.Text] = m
		}
	}
	return m
}

func (f flagColumn) meaning(cell tablefile.Cell) mark {
	words := tablefile.Words(tablefile.Shorten(cell.Text))
	text := strings.Join(words, " ")
	// A tick or a star has no words.
	yes, no := yesWords[text] || text == "", len(words) > 0 && noWords[words[0]]
	saysEstimate := !no && (some(words, estimateWords) || text == "e")
	saysVoid := !no && some(words, voidWords)
	markIf := func(is bool, m mark) mark {
		if is {
			return m
		}
		return unmarked
	}
	switch f.kind {
	case remarkColumn:
		startsVoid := strings.HasPrefix(text+" ", "void ") || strings.HasPrefix(text, "voided")
		return max(markIf(startsVoid, doubtful), markIf(text == "estimate" || strings.HasPrefix(text, "estimated"), doubtful))
	case statusColumn:
		// A status may be the machine's or its contract's, so only Void itself is sure.
		return max(markIf(saysVoid, doubtful), markIf(text == "void" || text == "voided", void), markIf(saysEstimate || yes && f.field == EstimatedField, estimated))
	case voidColumn:
		return max(markIf(!no, doubtful), markIf(yes || saysVoid || tablefile.LooksLikeDate(cell), void))
	case validColumn:
		return max(markIf(!yes && text != "valid" && text != "ok", doubtful), markIf(no || saysVoid, void))
	case actualColumn:
		return markIf(no || saysEstimate, estimated)
	default:
		understood := yes || no || saysEstimate || text == "a" || some(words, actualWords)
		return max(markIf(yes || saysEstimate, estimated), markIf(saysVoid || !understood && f.rank != mapped, doubtful))
	}
}

var actualWords = wordSet("actual act real read measured manual customer")

// markOf gives what a row's flags say of one of its meters, and the problem if they hold it back.
func (l *layout) markOf(row tablefile.Row, meter string) (highest mark, problem *tablefile.Problem) {
	for _, flag := range l.flags {
		if flag.meter.key != "" && quantityOf(flag.meter.key) != quantityOf(meter) {
			continue
		}
		cell := row.Cell(flag.index)
		m := flag.read(cell)
		if m == doubtful {
			name := tablefile.ColumnName(flag.text, flag.index)
			problem = tablefile.Unreadable(cell.Text, fmt.Sprintf("under %q may mean that the reading is void or an estimate.", name),
				fmt.Sprintf("Remove the row, or if the column says nothing of the readings give --map '%s=ignore'.", name))
			problem.Ambiguous = true
		}
		highest = max(highest, m)
	}
	return highest, problem
}
