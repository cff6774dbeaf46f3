package dburl

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/realmc/realmc/internal/text"
)

const maxFileSize = 16 << 20

// homeFiles are the files that Sakai reads from its home folder. The later wins.
var homeFiles = []string{"placeholder.properties", "sakai.properties", "local.properties", "security.properties"}

// A propertiesFile has been read in two ways, which differ only if it is not plain ASCII.
type propertiesFile struct {
	path string
	// meant is the text that an editor shows.
	meant string
	// java is the text that Sakai reads: each byte is a character of ISO-8859-1.
	java string
	// marked is true if the file has a byte-order mark or is in UTF-16.
	// Sakai then cannot read the first line, or any line.
	marked bool
}

// filesOf returns the paths that Sakai would read together with the named file, that file included.
// It returns nil if the name is not one of homeFiles: a file such as staging.properties is read alone,
// so that Sakai's files in the same folder do not override it.
func filesOf(path string) []string {
	dir, name := filepath.Split(path)
	place := slices.Index(homeFiles, strings.ToLower(name))
	var paths []string
	hasNeighbours := false
	for i, neighbour := range homeFiles {
		if i == place {
			paths = append(paths, path)
			continue
		}
		paths = append(paths, dir+neighbour)
		if _, err := os.Lstat(dir + neighbour); err == nil {
			hasNeighbours = true
		}
	}
	isHomeFile := place >= 0
	if isHomeFile && hasNeighbours {
		return paths
	}
	if target, ok := linkedHomeFile(path); ok {
		return filesOf(target)
	}
	if !isHomeFile {
		return nil
	}
	return paths
}

// linkedHomeFile returns the target of a link that leads to one of homeFiles. Such a link stands for that file.
func linkedHomeFile(path string) (target string, ok bool) {
	info, err := os.Lstat(path)
	if err != nil || info.Mode()&fs.ModeSymlink == 0 {
		return "", false
	}
	target, err = filepath.EvalSymlinks(path)
	return target, err == nil && slices.Contains(homeFiles, filepath.Base(target))
}

// readFiles reads the named file and its neighbours, in Sakai's order.
func (e Environment) readFiles(named string) ([]propertiesFile, error) {
	paths := filesOf(named)
	if paths == nil {
		paths = []string{named}
	}
	var files []propertiesFile
	for _, path := range paths {
		file, err := e.readFile(path)
		pathErr, isPathErr := errors.AsType[*fs.PathError](err)
		switch {
		case err == nil:
			files = append(files, file)
		case !isPathErr:
			return nil, err
		case path == named:
			return nil, fmt.Errorf("cannot read %s: %w", path, pathErr.Err)
		case !errors.Is(err, fs.ErrNotExist):
			return nil, fmt.Errorf("cannot read %s: %w\n"+
				"Sakai reads that file too, and it may name another database. Get access to the file, or give a URL",
				path, pathErr.Err)
		}
	}
	return files, nil
}

func (e Environment) readFile(path string) (propertiesFile, error) {
	f, err := e.Open(path)
	if err != nil {
		return propertiesFile{}, err
	}
	defer f.Close()
	data, err := text.ReadLimited(f, maxFileSize)
	if err != nil {
		return propertiesFile{}, fmt.Errorf("%s: %w", path, err)
	}
	java, _ := charmap.ISO8859_1.NewDecoder().String(string(data)) // every byte is a character
	file := propertiesFile{path: path, java: java, meant: strings.TrimPrefix(java, latin1BOM)}
	file.marked = strings.HasPrefix(java, latin1BOM) || text.SniffUTF16(data) != nil
	decoded, _, err := text.Decode(data)
	if err == nil {
		file.meant = decoded
	}
	return file, nil
}

// latin1BOM is UTF-8's byte-order mark, read as ISO-8859-1.
const latin1BOM = "\u00EF\u00BB\u00BF"

// An Environment is what reading the properties files needs from outside.
type Environment struct {
	Open      func(path string) (io.ReadCloser, error)
	LookupEnv func(name string) (string, bool)
}
