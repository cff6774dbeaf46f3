package dburl

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/magiconair/properties"

	"github.com/realmc/realmc/internal/text"
)

const dataSource = "@javax.sql.BaseDataSource"

// FromProperties reads the address in a sakai.properties file.
func FromProperties(r io.Reader) (*Address, error) {
	data, err := io.ReadAll(io.LimitReader(r, 16<<20))
	if err != nil {
		return nil, err
	}
	loader := properties.Loader{Encoding: properties.ISO_8859_1, DisableExpansion: true}
	if decoded, _, err := text.Decode(data); err == nil {
		data, loader.Encoding = []byte(decoded), properties.UTF8
	}
	p, err := loader.LoadBytes(data)
	if err != nil {
		return nil, errors.New("this is not a valid properties file") // the cause might quote a password
	}
	spec, ok := p.Get("url" + dataSource)
	if !ok {
		return nil, fmt.Errorf("it does not set url%s: name the file that does, which may be local.properties", dataSource)
	}
	a, err := Parse(strings.TrimSpace(spec))
	if err != nil {
		return nil, err
	}
	a.User = cmp.Or(strings.TrimSpace(p.GetString("username"+dataSource, "")), a.User)
	a.Password = cmp.Or(p.GetString("password"+dataSource, ""), a.Password)
	return a, nil
}
