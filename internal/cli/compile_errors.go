package cli

import (
	"errors"
	"slices"

	"github.com/realmc/realmc/internal/report"
	"github.com/realmc/realmc/lang"
)

// reportCompileErrors always returns an error, usually openErr. If the policy does not compile
// and the output is for a CI system, it first writes the compile errors in that format.
func (a *app) reportCompileErrors(out output, command, spec string, openErr error) error {
	problems, isBroken := errors.AsType[lang.Problems](openErr)
	if !isBroken || !slices.Contains(report.CIFormats, out.format) {
		return openErr
	}
	// The scripts have not been opened, so the guard does not know yet that they are inputs.
	for _, script := range a.sources.Then {
		if err := a.guard.Input(script); err != nil {
			return err
		}
	}
	result := report.CompileErrors{Command: command, Source: spec, Version: version(), Problems: problems}
	if err := a.write(out.file, func(p *report.Printer) { p.CompileErrors(out.format, result) }); err != nil {
		a.warn(err.Error())
	}
	return openErr
}
