package cli

import (
	"errors"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/report"
)

// preview shows what is about to happen. If the format is JSON, it uses standard error.
func (a *app) preview(format report.Format, render func(*report.Printer)) error {
	if format == report.JSON {
		return a.printTo(a.stderr, render)
	}
	return a.print(render)
}

// explainNo prints an error that means "no", such as a refusal or an outdated plan, and returns errNo for it.
func (a *app) explainNo(err error) error {
	if refusal, ok := errors.AsType[*deploy.Refusal](err); ok {
		a.printStderr(func(p *report.Printer) { p.Refusal(refusal) })
		return errNo
	}
	_, stale := errors.AsType[*deploy.StaleError](err)
	_, unconfirmed := errors.AsType[*live.UnconfirmedError](err)
	if stale || unconfirmed {
		a.printStderr(func(p *report.Printer) { p.Error(err) })
		return errNo
	}
	return err
}
