"""`neuromouse doctor`."""

import click

from neuromouse.errors import NeuroMouseError


@click.command("doctor")
def command() -> None:
    """Check that this computer can run NeuroMouse.

    The pointer moves but does not click. The output names no person, and is safe to paste into a
    bug report.
    """
    from neuromouse.live.doctor import examine, summary
    from neuromouse.ui.doctor_probe import probe_display

    findings = []
    for finding in examine(probe_display):
        findings.append(finding)
        click.echo(finding.as_line())
    if failures := [finding for finding in findings if finding.status == "failed"]:
        raise NeuroMouseError("\n".join(f"{name}: {text}" for name, _, text in failures))
    click.echo(summary(findings))
