package report

import (
	"encoding/base64"
	"encoding/binary"

	"meterbook/db"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
)

type placed interface{ Place() reportrow.Mark }

// readPage asks a report for one row more than the page holds, to learn whether another page follows.
func readPage[T placed](
	page rental.PageRequest, each func(db.ReportWindow, func(T) error) error,
) (rows []T, info rental.PageInfo, err error) {
	window := db.ReportWindow{Limit: page.First + 1}
	if page.After != nil {
		window.After, err = markOf(*page.After)
		if err != nil {
			return nil, info, err
		}
	}
	err = each(window, func(row T) error {
		rows = append(rows, row)
		return nil
	})
	info = rental.PageInfo{HasPreviousPage: page.After != nil, HasNextPage: len(rows) > page.First}
	rows = rows[:min(len(rows), page.First)]
	if len(rows) > 0 {
		info.StartCursor, info.EndCursor = new(cursorOf(rows[0].Place())), new(cursorOf(rows[len(rows)-1].Place()))
	}
	return rows, info, err
}

func cursorOf(m reportrow.Mark) string {
	bytes, _ := binary.Append(nil, binary.BigEndian, m) // a Mark has a fixed size
	return base64.RawURLEncoding.EncodeToString(bytes)
}

func markOf(cursor string) (*reportrow.Mark, error) {
	mark := new(reportrow.Mark)
	bytes, err := base64.RawURLEncoding.DecodeString(cursor)
	if err == nil {
		_, err = binary.Decode(bytes, binary.BigEndian, mark)
	}
	if err != nil || cursorOf(*mark) != cursor {
		return nil, refusal.Invalid("after", "This is not a cursor of this report. Give the endCursor of the page before.")
	}
	return mark, nil
}
