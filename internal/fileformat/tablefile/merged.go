package tablefile

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// maxMergedAreas bounds those of one sheet that span several rows.
const maxMergedAreas = 200_000

// mergedArea is the first column of cells that are merged, such as A2:A3. The file has their value only in the first row.
type mergedArea struct {
	column int
	// first and last are lines.
	first, last int
	value       Cell
}

func mergedAreaOf(reference string) mergedArea {
	from, to, _ := strings.Cut(reference, ":")
	lineOf := func(cell string) int { return atoi(strings.TrimLeftFunc(cell, unicode.IsLetter)) }
	return mergedArea{column: columnOf(from, -1), first: lineOf(from), last: lineOf(to)}
}

// fillMerged makes the later rows of each area show its value when they are read.
func (w *workbook) fillMerged(rows []StoredRow, areas []mergedArea) error {
	if len(areas) == 0 || len(rows) == 0 {
		return nil
	}
	slices.SortFunc(areas, func(a, b mergedArea) int { return cmp.Compare(a.first, b.first) })
	byColumn := map[int][]mergedArea{}
	rest := areas
	for i := 0; i < len(rows) && len(rest) > 0; i++ {
		row := rows[i].Read()
		for ; len(rest) > 0 && rest[0].first <= row.Line; rest = rest[1:] {
			if area := rest[0]; area.first == row.Line && row.Cell(area.column).Text != "" {
				area.value = row.Cell(area.column)
				area.value.Merged = true
				byColumn[area.column] = append(byColumn[area.column], area)
			}
		}
	}
	w.spent.cells += len(rows) * len(byColumn)
	if len(areas) > maxMergedAreas || w.spent.cells > maxCells {
		return TooLarge(0, "The workbook has too many merged cells.")
	}
	plain := rows[0].source
	filled := &rowSource{read: func(stored StoredRow) Row { return withMerged(plain.read(stored), byColumn) }}
	for i := range rows {
		rows[i].source = filled
	}
	return nil
}

func withMerged(row Row, byColumn map[int][]mergedArea) Row {
	for column, areas := range byColumn {
		after, _ := slices.BinarySearchFunc(areas, row.Line, func(a mergedArea, line int) int { return cmp.Compare(a.first, line) })
		if after == 0 || areas[after-1].last < row.Line || row.Cell(column).Text != "" {
			continue
		}
		row.Cells = append(row.Cells, make([]Cell, max(column+1-len(row.Cells), 0))...)
		row.Cells[column] = areas[after-1].value
	}
	return row
}
