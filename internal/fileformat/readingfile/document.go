package readingfile

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"meterbook/internal/fileformat/tablefile"
)

// node is an XML element or attribute, or a JSON member, so that one reader serves both.
// The items of a JSON array are nodes with the array's name.
type node struct {
	// name has only its letters, in lower case, and no namespace.
	name     string
	text     string
	line     int
	parent   *node
	children []*node
}

func (n *node) child(name string) *node {
	for _, c := range n.children {
		if c.name == name {
			return c
		}
	}
	return nil
}

func (n *node) within(ancestor *node) bool {
	return n.parent != nil && (n.parent == ancestor || n.parent.within(ancestor))
}

// value gives the text of the first of these children that has any.
func (n *node) value(names ...string) string {
	for _, name := range names {
		if c := n.child(name); c != nil && !(tablefile.Cell{Text: c.text}).Blank() {
			return c.text
		}
	}
	return ""
}

// tree builds nodes as a document streams by. A node that closed reports as taken is dropped,
// so that a large fleet is never all in memory.
type tree struct {
	open        *node
	depth, held int
	closed      func(*node) (taken bool)
}

func (t *tree) start(name string, line int) error {
	const deepest, mostHeld = 64, 1_000_000
	if t.depth++; t.depth > deepest || t.held > mostHeld {
		return &tablefile.Problem{Line: line, Cause: "The document is too deep or too large to be a fleet snapshot.", Cure: "Import the ISO 15143-3 snapshot itself."}
	}
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name[strings.LastIndexByte(name, ':')+1:])
	t.open = &node{name: name, line: line, parent: t.open}
	t.held++
	return nil
}

func (t *tree) end(text string) {
	n := t.open
	t.open, t.depth, n.text = n.parent, t.depth-1, tablefile.Clean(text)
	if t.closed(n) {
		t.held -= n.size()
		n.children = nil
	} else if n.parent != nil {
		n.parent.children = append(n.parent.children, n)
	}
}

func (n *node) size() int {
	size := 1
	for _, c := range n.children {
		size += c.size()
	}
	return size
}

const downloadAgain = "Download the file again, as it may have been cut short."

var errValueTooLong = tablefile.TooLarge(0, "A value in the document is longer than 10 MB.")

// valueReader keeps a decoder from gathering one huge value. Renew it after each value.
type valueReader struct {
	text io.Reader
	// read counts the bytes since then.
	read int
}

func (r *valueReader) Read(into []byte) (int, error) {
	if r.read > tablefile.MaxValueBytes {
		return 0, errValueTooLong
	}
	n, err := r.text.Read(into)
	r.read += n
	return n, err
}

func (r *valueReader) renew() { r.read = 0 }

func walkXML(text string, t *tree) error {
	values := &valueReader{text: strings.NewReader(text)}
	decoder := xml.NewDecoder(values)
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	var content []byte
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) {
			return nil
		} else if errors.Is(err, errValueTooLong) {
			return errValueTooLong
		} else if err != nil {
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				err = errors.New(syntax.Msg)
			}
			return &tablefile.Problem{Line: line, Cause: fmt.Sprintf("The XML is not well formed: %s.", tablefile.Shorten(err.Error())), Cure: downloadAgain}
		}
		switch token := token.(type) {
		case xml.StartElement:
			values.renew()
			content = content[:0]
			if err := t.start(token.Name.Local, line); err != nil {
				return err
			}
			for _, attribute := range token.Attr {
				if err := t.start(attribute.Name.Local, line); err != nil {
					return err
				}
				t.end(attribute.Value)
			}
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			t.end(string(content))
			content = content[:0]
		}
	}
}

type jsonWalker struct {
	*json.Decoder
	values        *valueReader
	tree          *tree
	text          string
	line, counted int
}

// walkJSON takes one document, or several in a row, as when pages are saved into one file.
func walkJSON(text string, t *tree) error {
	values := &valueReader{text: strings.NewReader(text)}
	w := &jsonWalker{Decoder: json.NewDecoder(values), values: values, tree: t, text: text, line: 1}
	w.UseNumber()
	for strings.TrimSpace(text[w.InputOffset():]) != "" {
		err := w.value("", false)
		if _, explained := errors.AsType[*tablefile.Problem](err); explained {
			return err
		} else if err != nil {
			return &tablefile.Problem{Line: w.position(), Cause: fmt.Sprintf("The JSON is not well formed: %s.", err), Cure: downloadAgain}
		}
	}
	return nil
}

func (w *jsonWalker) position() int {
	offset := int(w.InputOffset())
	w.line += strings.Count(w.text[w.counted:offset], "\n")
	w.counted = offset
	return w.line
}

func (w *jsonWalker) value(name string, inArray bool) error {
	w.values.renew()
	token, err := w.Token()
	if err != nil {
		return err
	}
	isArray := token == json.Delim('[')
	if isArray && !inArray && w.More() {
		return w.members(name, true)
	}
	if err := w.tree.start(name, w.position()); err != nil {
		return err
	}
	text := ""
	switch token := token.(type) {
	case json.Delim:
		err = w.members(name, isArray)
	case nil:
	default:
		text = fmt.Sprint(token)
	}
	if err == nil {
		w.tree.end(text)
	}
	return err
}

func (w *jsonWalker) members(name string, isArray bool) error {
	for w.More() {
		if !isArray {
			key, err := w.Token()
			if err != nil {
				return err
			}
			name, _ = key.(string)
		}
		if err := w.value(name, isArray); err != nil {
			return err
		}
	}
	_, err := w.Token()
	return err
}
