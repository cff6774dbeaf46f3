package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"golang.org/x/text/encoding/unicode"

	"github.com/realmc/realmc/internal/text"
)

// A stream is the text of a file, unpacked and as UTF-8.
type stream struct {
	io.Reader
	close func() error
}

func (s stream) Close() error { return s.close() }

// gzipMagic is how a gzip file starts.
var gzipMagic = []byte{0x1f, 0x8b}

const textBufferSize = 64 << 10

// openText opens a file that may be packed with gzip or saved as UTF-16. A progress bar shows until it is closed.
func (o Opener) openText(from files, path string) (io.ReadCloser, error) {
	f, err := from.open(path)
	if err != nil {
		return nil, err
	}
	bar := o.Progress.Start("Reading "+text.Visible(path), sizeOf(f))
	s := stream{close: func() error {
		bar.Done()
		return f.Close()
	}}
	r := bufio.NewReaderSize(io.TeeReader(f, bar), textBufferSize)
	start, _ := r.Peek(len(gzipMagic))
	if bytes.Equal(start, gzipMagic) {
		unpacked, err := gzip.NewReader(r)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("its compressed data is damaged or cut short: %w", err), s.Close())
		}
		r = bufio.NewReaderSize(unpacked, textBufferSize)
	}
	s.Reader = asUTF8(r)
	return s, nil
}

// sizeOf returns the size of a file on disk, and -1 for any other reader.
func sizeOf(r io.Reader) int64 {
	file, ok := r.(fs.File)
	if !ok {
		return -1
	}
	info, err := file.Stat()
	if err != nil {
		return -1
	}
	return info.Size()
}

// asUTF8 decodes UTF-16, and drops a byte-order mark.
func asUTF8(r *bufio.Reader) io.Reader {
	const byteOrderMark = "\uFEFF"
	start, _ := r.Peek(4)
	order := text.SniffUTF16(start)
	switch {
	case order == binary.LittleEndian:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r)
	case order != nil:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r)
	case bytes.HasPrefix(start, []byte(byteOrderMark)):
		_, _ = r.Discard(len(byteOrderMark)) // cannot fail, as Peek has seen these bytes
	}
	return r
}
