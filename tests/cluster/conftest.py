"""A real two-node SLURM with no accounting, both images, and a user other than root with a fresh clone.

The scripts that bring these up on one machine are not part of the repository: LSILS_HPC names their folder.
"""

import json
import os
import pwd
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from helpers import ROOT

USER = "lsils-test"
PATIENCE = 900


def shell(*command, env=None, **settings):
    command, env = list(map(str, command)), os.environ if env is None else env
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=PATIENCE, **settings)


def must(done):
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def sourced(script):
    """This environment after a shell has read the script."""
    listing = must(shell("bash", "-c", '. "$0" && env -0', script))
    return dict(entry.split("=", 1) for entry in listing.split("\0") if entry)


@pytest.fixture(scope="session")
def hpc():
    scripts = Path(os.environ.get("LSILS_HPC") or "/nonexistent").absolute()
    if os.geteuid() != 0 or not (scripts / "slurm-up.sh").exists():
        pytest.skip("a real cluster needs root, and LSILS_HPC to name the scripts that start one")
    return scripts


@pytest.fixture(scope="session")
def scratch(hpc):
    # Not under pytest's own folder, which only root can enter.
    folder = Path(tempfile.mkdtemp(prefix="lsils-cluster-"))
    folder.chmod(0o755)
    yield folder
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture(scope="session")
def tools(hpc, scratch):
    """Apptainer and a stand-in for the base image. LSILS_HPC_TOOLS keeps them between test runs."""
    folder = Path(os.environ.get("LSILS_HPC_TOOLS") or scratch)
    for script, name in (("apptainer-install.sh", "apptainer"), ("base-image.sh", "base")):
        if not (folder / name).exists():
            must(shell(hpc / script, folder / name))
    return folder


@pytest.fixture(scope="session")
def clone(scratch):
    """The files that git has or would take, as they are now."""
    listed = must(shell("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT))
    for name in filter(lambda name: name and (ROOT / name).is_file(), listed.split("\0")):
        (scratch / "home" / "lsils" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, scratch / "home" / "lsils" / name)
    return scratch / "home" / "lsils"


@pytest.fixture(scope="session")
def image(tools, clone):
    base = f"--build-arg BOOTSTRAP=localimage --build-arg BASE={tools}/base/rootfs"
    flags = f"FLAGS={base} --mksquashfs-args '-comp lz4'"
    must(shell("make", "sif", flags, cwd=clone, env=sourced(tools / "apptainer" / "env.sh")))
    return clone / "lsils.sif"


class Site:
    """The cluster, as its user meets it."""

    def __init__(self, clone, environment):
        self.clone, self.home, self.account = clone, clone.parent, pwd.getpwnam(USER)
        self.environment = environment

    def run(self, *command, cwd=None, env=None):
        identity = {"user": USER, "group": self.account.pw_gid, "extra_groups": []}
        return shell(*command, cwd=cwd or Path.cwd(), env={**self.environment, **(env or {})}, **identity)

    def must(self, *command, **settings):
        return must(self.run(*command, **settings))

    def lsils(self, *arguments, **settings):
        return self.run(self.clone / ".venv" / "bin" / "lsils", *arguments, **settings)

    def json(self, *arguments, **settings):
        return json.loads(must(self.lsils(*arguments, "--json", **settings)))

    def as_root(self, *command):
        return must(shell(*command, env=self.environment))

    def queue(self):
        return self.must("squeue", "--noheader", "--array", "--format=%i").split()


@pytest.fixture(scope="session")
def slurm(hpc, scratch, tools, clone, image):
    settings = {**os.environ, "SLURM_DIR": str(scratch / "slurm"), "NODES": "2", "ACCT": "0"}
    shell("userdel", USER)
    must(shell("useradd", "--no-create-home", "--home-dir", clone.parent, USER))
    try:
        must(shell("chown", "-R", f"{USER}:", clone.parent))
        must(shell(hpc / "slurm-up.sh", env=settings))
        # What pip needs to reach its index, and nothing else of root's.
        kept = {
            key: value for key, value in os.environ.items() if key.lower().endswith(("proxy", "cert", "_url"))
        }
        cluster = {
            key: sourced(scratch / "slurm" / "env.sh")[key] for key in ("SLURM_CONF", "UCX_NET_DEVICES")
        }
        path = f"{tools}/apptainer/usr/bin:/usr/bin:/bin"
        site = Site(clone, {**kept, **cluster, "HOME": str(clone.parent), "PATH": path, "LANG": "C.UTF-8"})
        with open(cluster["SLURM_CONF"], "a") as configuration:
            configuration.write("MaxArraySize=3\n")
        site.as_root("scontrol", "reconfigure")
        yield site
    finally:
        shell(hpc / "slurm-down.sh", env=settings)
        shell("userdel", USER)


@pytest.fixture
def site(slurm, scratch, monkeypatch):
    """With a working folder of the user's, outside the home and /tmp that Apptainer shows anyway."""
    folder = Path(tempfile.mkdtemp(prefix="lsils-study-", dir="/srv"))
    shutil.chown(folder, USER)
    monkeypatch.chdir(folder)
    yield slurm
    slurm.as_root("scancel", f"--user={USER}")
    shutil.rmtree(folder, ignore_errors=True)
