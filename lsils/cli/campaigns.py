"""`lsils run`, `submit`, `status`, `cancel` and `doctor`."""

import textwrap
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from lsils import checks
from lsils.cli import options, output

if TYPE_CHECKING:
    from lsils.campaign.plan import Run
    from lsils.campaign.slurm.packing import Array

CampaignFile = Annotated[Path, Argument(metavar="CAMPAIGN.toml", help="The campaign file.")]
Out = Annotated[Path, Option(metavar="DIR", help="The results folder. What is done there already is kept.")]
Results = Annotated[Path, Argument(metavar="DIR", help="A campaign's results folder.")]
DryRun = Annotated[
    bool, Option("--dry-run", help="Check everything, say what would happen, and write nothing.")
]


def _work_ahead(runs: "list[Run]") -> tuple[str, float]:
    from lsils.campaign.plan import core_hours

    hours = core_hours(runs)
    rough = "roughly " if any(run.cell.budget["iterations"] for run in runs) else ""
    return f"{len(runs):,} runs to do: {rough}{hours:,.{1 if hours >= 1 else 4}f} core hours of search", hours


def run(
    campaign: CampaignFile,
    out: Out,
    cores: Annotated[int | None, Option(metavar="N", help="How many cores to use; all by default.")] = None,
    transport: options.Transport = "mpi",
    dry_run: DryRun = False,
    json: options.Json = False,
) -> None:
    """Do a campaign's missing and failed runs on this machine."""
    from lsils.campaign import local, planning
    from lsils.campaign.status import State, Survey
    from lsils.cli.campaign_output import progress_on, report
    from lsils.cli.progress import Bar
    from lsils.run.execute import TRANSPORTS

    checks.one_of("transport", transport, TRANSPORTS)
    cores = local.usable_cores() if cores is None else checks.whole_number("cores", cores, 1)
    planned = planning.plan(campaign, out)
    status = Survey(planned.out, planned.plan).status()
    ahead, hours = _work_ahead(status.runs(*set(State) - {State.DONE, State.RUNNING}))
    if dry_run:
        return report(planned.plan, status, json, ahead, core_hours=hours)
    runner = local.LocalRun(planned, cores, transport)
    output.note(f"{ahead}, on {cores} cores")
    with Bar("starting") as bar:
        status, signal = runner.run(partial(progress_on, bar))
    report(planned.plan, status, json, f"The results are in {planned.out}")
    raise typer.Exit(128 + signal if signal else int(len(status.runs(State.DONE)) < len(status.standings)))


def submit(
    campaign: CampaignFile,
    cluster: Annotated[Path, Option(metavar="CLUSTER.toml", help="The cluster file.")],
    out: Out,
    dry_run: DryRun = False,
    wait: Annotated[bool, Option("--wait", help="Return when the jobs have ended.")] = False,
    json: options.Json = False,
) -> None:
    """Send to SLURM the runs that are neither done nor queued."""
    from lsils.campaign import planning
    from lsils.campaign.slurm import commands
    from lsils.campaign.slurm import submit as slurm
    from lsils.campaign.slurm.cluster import Cluster
    from lsils.campaign.slurm.script import script
    from lsils.campaign.status import State, Survey
    from lsils.cli.campaign_output import progress_on, report
    from lsils.cli.progress import Bar

    site, planned = Cluster.load(cluster), planning.plan(campaign, out)
    survey = Survey(planned.out, planned.plan)
    if dry_run:
        status = survey.status(commands.queue_if_known(planned.out))
        arrays = slurm.arrays_to_send(status, site)
        scripts = [script(site, planned.out, one.ranks, one.minutes).text(len(one.jobs)) for one in arrays]
        ahead, hours = _work_ahead([run for array in arrays for job in array.jobs for run in job])
        most = sum(array.ranks * array.minutes * len(array.jobs) for array in arrays) / 60
        shown = [f"\n# {_described(array)}\n{text}" for array, text in zip(arrays, scripts, strict=True)]
        lead = "\n".join([*shown, f"{ahead}; the jobs may take {most:,.1f} core hours at most"])
        return report(
            planned.plan, status, json, lead, core_hours=hours, most_core_hours=most, scripts=scripts
        )

    sent: list[str] = []

    def tell(array: "Array", jobs: list[str]) -> None:
        sent.extend(jobs)
        output.note(f"sent {jobs[0].partition('_')[0]}: {_described(array)}")

    status = slurm.submit(planned, site, tell)
    if not sent:
        output.note("nothing to send: every run is done, running or queued")
    if wait:
        output.note("waiting; Ctrl-C leaves the jobs running")
        with Bar("waiting") as bar:
            status = slurm.wait(survey, partial(progress_on, bar))
    report(planned.plan, status, json, f"The results go to {planned.out}", jobs=sent)
    raise typer.Exit(int(wait and len(status.runs(State.DONE)) < len(status.standings)))


def _described(array: "Array") -> str:
    runs, jobs = sum(map(len, array.jobs)), len(array.jobs)
    return f"{runs:,} runs in {jobs:,} jobs, each of {array.ranks} ranks and {array.minutes} minutes at most"


def status(folder: Results, json: options.Json = False) -> None:
    """Say how far a campaign is, and why any run failed."""
    from lsils.campaign.plan import Plan
    from lsils.campaign.slurm import commands
    from lsils.campaign.status import Survey
    from lsils.cli.campaign_output import report

    out = folder.expanduser().resolve()
    plan = Plan.load(out)
    report(plan, Survey(out, plan).status(commands.queue_if_known(out)), json)


def cancel(folder: Results) -> None:
    """End a campaign's SLURM jobs, and no others. Finished runs are kept."""
    from lsils.campaign.plan import Plan
    from lsils.campaign.slurm.cancel import cancel as cancel_jobs

    out = folder.expanduser().resolve()
    name = Plan.load(out).name
    print(f"{name}: cancelled {len(cancel_jobs(out))} jobs")


def doctor(
    cluster: Annotated[
        Path | None, Option(metavar="CLUSTER.toml", help="Also send a tiny job there.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where results are to go.")] = Path(),
    timeout: Annotated[float, Option(metavar="S", help="How long to wait for that job.")] = 600,
    json: options.Json = False,
) -> None:
    """Check MPI, the folders, and with a cluster file the image and SLURM."""
    from lsils.campaign.doctor import examine
    from lsils.campaign.slurm.cluster import Cluster

    site, findings = None if cluster is None else Cluster.load(cluster), []
    for finding in examine(site, out.expanduser().resolve(), checks.positive_number("timeout", timeout)):
        findings.append(finding)
        text = textwrap.indent(f"{finding.check}: {finding.detail}", " " * 8).lstrip()
        (output.note if json else print)(f"{'ok' if finding.ok else 'FAILED':<8}{text}")
    is_well = all(finding.ok for finding in findings)
    document = {"ok": is_well, "checks": [finding._asdict() for finding in findings]}
    output.answer("All is well." if is_well else "Something needs mending.", document, json)
    raise typer.Exit(int(not is_well))
