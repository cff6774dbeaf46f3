package git

import (
	"context"
	"crypto/sha256"
	"fmt"
	"strconv"

	"github.com/realmc/realmc/internal/text"
)

// lfsPointer matches the small file that git LFS commits in the place of a large one. It captures the hash and size.
var lfsPointer = text.Regexp(
	`\Aversion https://(?:git-lfs|hawser)\.github\.com/spec/v1\r?\n(?:ext-.*\n)*oid sha256:(\w+)\r?\nsize (\d+)`)

// resolveLFS returns the content that a committed file stands for. That is data itself, unless data is an LFS pointer.
func (r *Revision) resolveLFS(ctx context.Context, name string, data []byte, maxSize int) ([]byte, error) {
	pointer := lfsPointer().FindSubmatch(data)
	if pointer == nil {
		return data, nil
	}
	hash := string(pointer[1])
	size, err := strconv.Atoi(string(pointer[2]))
	if err != nil || size > maxSize {
		return nil, r.tooLarge(name, maxSize)
	}
	// As in a checkout, git LFS downloads the content if the clone lacks it. If it is set
	// to skip downloads, it succeeds and prints the pointer, so the hash is checked too.
	rel, _ := Relative(r.root, name)
	content, err := r.run(ctx, data, "lfs", "smudge", "--", rel)
	if err != nil || fmt.Sprintf("%x", sha256.Sum256(content)) != hash {
		return nil, fmt.Errorf("cannot read %s at revision %s: it is kept in git LFS, and its content is not here\n"+
			"Install git-lfs if it is missing, and run: git lfs fetch origin %s", name, r.name, r.commit)
	}
	return content, nil
}
