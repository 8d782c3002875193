package tablefile

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
)

const (
	// An address has a block's number above these bits, and a place in the block below them.
	blockBits  = 20
	blockBytes = 1 << blockBits
	// sharedString marks a cell whose text is an index into the workbook's shared strings.
	sharedString Kind = 255
)

// packedCells holds a workbook's rows and shared strings, at a few bytes a cell beside their text.
// It grows by blocks, so that growing never needs room for a second copy.
type packedCells struct {
	blocks []*strings.Builder
	// shared has the address of each shared string.
	shared []uint32
	// bytes is the memory taken so far.
	bytes int
	// record is reused from one addition to the next.
	record []byte
}

var errTooMuchText = TooLarge(0, "The workbook's cells hold more than 200 MB of text.")

// addShared stores the next shared string.
func (p *packedCells) addShared(text string) error {
	const addressBytes = 4
	p.record = appendText(p.record[:0], text)
	p.shared = append(p.shared, p.store())
	p.bytes += addressBytes
	return p.checkRoom()
}

// addRow stores the row's line, its number of cells, and each cell's kind, sign and text.
func (p *packedCells) addRow(row Row, source *rowSource) (StoredRow, error) {
	p.record = appendText(p.record[:0], strconv.Itoa(row.Line))
	p.record = binary.AppendUvarint(p.record, uint64(len(row.Cells)))
	for _, cell := range row.Cells {
		p.record = appendText(append(p.record, byte(cell.Kind), byte(cell.Sign)), cell.Text)
	}
	hasFigure := slices.ContainsFunc(row.Cells, func(c Cell) bool { return p.resolved(c).startsWithDigit() })
	return StoredRow{source: source, offset: p.store(), hasFigure: hasFigure}, p.checkRoom()
}

func (p *packedCells) checkRoom() error {
	if p.bytes > maxTextBytes {
		return errTooMuchText
	}
	return nil
}

func (p *packedCells) store() (address uint32) {
	last := len(p.blocks) - 1
	if last < 0 || p.blocks[last].Len()+len(p.record) >= blockBytes {
		block := &strings.Builder{}
		block.Grow(max(blockBytes, len(p.record)))
		p.blocks = append(p.blocks, block)
		p.bytes += block.Cap()
		last++
	}
	address = uint32(last<<blockBits | p.blocks[last].Len())
	p.blocks[last].Write(p.record)
	return address
}

func (p *packedCells) at(address uint32) string {
	return p.blocks[address>>blockBits].String()[address%blockBytes:]
}

func (p *packedCells) sharedText(index int) string {
	text, _ := cutText(p.at(p.shared[index]))
	return text
}

func (p *packedCells) resolved(cell Cell) Cell {
	if cell.Kind != sharedString {
		return cell
	}
	index, _ := strconv.Atoi(cell.Text) // it was checked when the sheet was read
	return Cell{Text: p.sharedText(index)}
}

func (p *packedCells) readRow(stored StoredRow) (row Row) {
	line, rest := cutText(p.at(stored.offset))
	row.Line, _ = strconv.Atoi(line) // addRow wrote it
	count, rest := cutLength(rest)
	row.Cells = make([]Cell, count)
	for i := range row.Cells {
		cell := Cell{Kind: Kind(rest[0]), Sign: Sign(rest[1])}
		cell.Text, rest = cutText(rest[2:])
		row.Cells[i] = p.resolved(cell)
	}
	return row
}

func appendText(record []byte, text string) []byte {
	return append(binary.AppendUvarint(record, uint64(len(text))), text...)
}

func cutText(record string) (text, rest string) {
	length, rest := cutLength(record)
	return rest[:length], rest[length:]
}

func cutLength(record string) (length int, rest string) {
	value, size := binary.Uvarint([]byte(record[:min(len(record), binary.MaxVarintLen32)]))
	return int(value), record[size:]
}
