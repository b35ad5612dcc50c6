"""`oemof-caes check`."""

from dataclasses import asdict

from oemof_caes.cli import options
from oemof_caes.cli.progress import showing_progress
from oemof_caes.errors import InputError


def check(scenario: options.Scenario, set_: options.Set = None) -> None:
    """Check a scenario and read its inputs, without solving."""
    from oemof_caes import journal
    from oemof_caes.cli.terminal import print_notes
    from oemof_caes.runner.execute import check_job
    from oemof_caes.runner.job import open_job
    from oemof_caes.runner.sweep.plan import covering, plan_sweep
    from oemof_caes.runner.sweep.table import joined_notes

    overrides = options.overrides_from(set_)
    job = open_job(scenario, overrides)
    with showing_progress():
        if job.data.get("sweep") is None:
            notes, what = check_job(job), "scenario"
        else:
            cases = plan_sweep(job, overrides).cases
            if problems := [str(case.problem) for case in cases if case.problem]:
                more = [f"and {len(problems) - 5} more cases"] if len(problems) > 5 else []
                raise InputError("\n".join(problems[:5] + more))
            checked = []
            sample = covering(cases)
            with journal.stage("Reading the inputs", len(sample)) as advance:
                for case in sample:
                    checked.append((case.place, asdict(check_job(case.job))))
                    advance()
            notes, what = joined_notes(checked), f"sweep of {len(cases)} cases"
    print(f"{scenario} is a valid {job.data['study']} {what}.")
    print_notes(asdict(notes))
