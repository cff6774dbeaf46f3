// Command floor only parses HCL files, one after another. It is the yardstick of the benchmarks.
package main

import (
	"fmt"
	"os"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

func main() {
	for _, path := range os.Args[1:] {
		if err := parse(path); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
	}
}

func parse(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if _, diagnostics := hclsyntax.ParseConfig(content, path, hcl.InitialPos); diagnostics.HasErrors() {
		return diagnostics
	}
	return nil
}
