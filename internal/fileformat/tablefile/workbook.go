package tablefile

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"strings"
)

// workbook reads xlsx parts directly. Excelize's streaming reader drops each cell's type and
// format, without which 1.250 or [h]:mm is misread, and it takes a damaged sheet for a short one.
type workbook struct {
	parts    map[string]*zip.File
	packed   *packedCells
	formats  []cellFormat
	from1904 bool
	spent    budget
	hidden   []string
}

type workbookIndex struct {
	XMLName    xml.Name
	Properties struct {
		Date1904 string `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		ID    string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

type relationships struct {
	Links []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

var errDamagedWorkbook = &Problem{Cause: "The workbook is damaged or cut short.", Cure: "Open it in a spreadsheet and save it again."}

var errNotWorkbook = &Problem{Cause: "This is a zip archive or a spreadsheet other than xlsx.", Cure: saveAsTable}

// readWorkbook keeps the visible sheets that are not empty.
func (f *File) readWorkbook(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return errDamagedWorkbook
	}
	w := workbook{parts: map[string]*zip.File{}, packed: &packedCells{}}
	// archive/zip refuses a part that unpacks to more than it declares, so the sum can be trusted.
	var unpacked uint64
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, MaxUnpackedBytes+1); unpacked > MaxUnpackedBytes {
			return TooLarge(0, "The workbook unpacks to more than 500 MB.")
		}
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	indexPart := w.indexPart()
	if indexPart == "" {
		return errNotWorkbook
	}
	f.sheets, err = w.sheets(indexPart)
	f.hidden = w.hidden
	if _, explained := errors.AsType[*Problem](err); err != nil && !explained {
		return errDamagedWorkbook
	}
	if err == nil && len(f.sheets) == 0 {
		return &Problem{Line: 1, Cause: "The workbook is empty.", Cure: "Export it again, or unhide the sheet with the data."}
	}
	return err
}

// indexPart finds the part that lists the sheets: where the package says it is, or else in its usual place.
func (w *workbook) indexPart() string {
	var related relationships
	var names []string
	if w.unmarshal("_rels/.rels", &related) == nil {
		for _, link := range related.Links {
			if path.Base(link.Type) == "officeDocument" {
				names = append(names, partName(".", link.Target))
			}
		}
	}
	for _, name := range append(names, "xl/workbook.xml") {
		if w.parts[name] != nil && path.Ext(name) == ".xml" {
			return name
		}
	}
	return ""
}

// partName resolves a link that stands in a folder of the package.
func partName(folder, target string) string {
	target = strings.ToLower(strings.ReplaceAll(target, `\`, "/"))
	if path.IsAbs(target) {
		return path.Clean(target)[1:]
	}
	return path.Join(folder, target)
}

func (w *workbook) sheets(indexPart string) ([]sheet, error) {
	var index workbookIndex
	if err := w.unmarshal(indexPart, &index); err != nil {
		return nil, err
	}
	if index.XMLName.Local != "workbook" {
		return nil, errNotWorkbook
	}
	var related relationships
	folder, base := path.Split(indexPart)
	if err := w.unmarshal(path.Join(folder, "_rels", base+".rels"), &related); err != nil {
		return nil, err
	}
	w.from1904 = index.Properties.Date1904 == "1" || index.Properties.Date1904 == "true"
	targets := map[string]string{}
	for _, usual := range []string{"sharedStrings", "styles"} {
		if name := partName(folder, usual+".xml"); w.parts[name] != nil {
			targets[usual] = name
		}
	}
	for _, link := range related.Links {
		target := partName(folder, link.Target)
		targets[link.ID], targets[path.Base(link.Type)] = target, target
	}
	if err := errors.Join(w.readSharedStrings(targets["sharedStrings"]), w.readFormats(targets["styles"])); err != nil {
		return nil, err
	}
	var sheets []sheet
	for _, s := range index.Sheets {
		if s.State != "" && s.State != "visible" {
			w.hidden = append(w.hidden, Shorten(Clean(s.Name)))
			continue
		}
		rows, err := w.readRows(targets[s.ID])
		if err != nil {
			return nil, err
		}
		if len(rows) > 0 {
			sheets = append(sheets, sheet{name: Clean(s.Name), rows: rows})
		}
	}
	return sheets, nil
}

// open hands out a part once only, so that many sheets cannot name one large part.
func (w *workbook) open(name string) (io.ReadCloser, error) {
	name = strings.ToLower(name)
	part := w.parts[name]
	if part == nil {
		return nil, errDamagedWorkbook
	}
	delete(w.parts, name)
	return part.Open()
}

func (w *workbook) unmarshal(name string, into any) error {
	const mostForAnIndex = 20 << 20
	part, err := w.open(name)
	if err != nil {
		return err
	}
	return errors.Join(xml.NewDecoder(io.LimitReader(part, mostForAnIndex)).Decode(into), part.Close())
}

// walk streams a part. At the end of each element it hands over the text of the <v> and <t>
// elements met since the last <c>, <is> or <si> began. Where a cell has both, <is> counts and <v> does not.
func (w *workbook) walk(name string, start func(xml.StartElement), end func(name string, text []byte) error) (err error) {
	part, err := w.open(name)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, part.Close()) }()
	// A cell holds at most 32,767 characters, so a longer run is only there to use up memory.
	const mostForAToken = 1 << 20
	limited := &io.LimitedReader{R: part}
	var text []byte
	depth, inText, phonetic, inline := 0, false, false, false
	for decoder := xml.NewDecoder(limited); ; {
		limited.N = mostForAToken
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) && depth == 0 {
			return nil
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			name := token.Name.Local
			if name == "c" || name == "si" || name == "is" {
				text, inline = text[:0], name == "is"
			}
			depth, phonetic = depth+1, phonetic || name == "rPh"
			inText = !phonetic && (name == "t" || name == "v" && !inline)
			start(token)
		case xml.CharData:
			if inText && len(text) < mostForAToken {
				text = append(text, token...)
			}
		case xml.EndElement:
			depth, inText, phonetic = depth-1, false, phonetic && token.Name.Local != "rPh"
			if err := end(token.Name.Local, text); err != nil {
				return err
			}
		}
	}
}

func (w *workbook) readSharedStrings(name string) error {
	if name == "" {
		return nil
	}
	return w.walk(name, func(xml.StartElement) {}, func(name string, text []byte) error {
		if name != "si" {
			return nil
		}
		if len(w.packed.shared) >= maxCells {
			return ErrTooManyRows
		}
		return w.packed.addShared(sheetText(string(text)).Text)
	})
}

// UnpackedSize tells how much there is to read in a file, without reading it: its size, or that of a workbook's parts.
func UnpackedSize(file io.ReaderAt, size int64) int64 {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return size
	}
	var unpacked int64
	for _, part := range archive.File {
		unpacked += int64(min(part.UncompressedSize64, MaxUnpackedBytes))
	}
	return max(size, unpacked)
}
