"""A private Slurm with one node, which listens on loopback and keeps all its files in one folder."""

import contextlib
import os
import shlex
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

PROGRAMS = ["munged", "mungekey", "slurmctld", "slurmd", "sbatch", "srun"]


def why_not():
    if not all(map(shutil.which, PROGRAMS)):
        return "Slurm and munge are not installed"
    if os.geteuid() != 0:
        return "only root can start slurmd"
    if socket.gethostbyname(socket.gethostname()) != "127.0.0.1":
        return "the daemons would listen beyond loopback"
    return ""


@contextlib.contextmanager
def running_slurm():
    """Yields the environment in which Slurm's commands reach it."""
    with contextlib.ExitStack() as stack:
        # munged wants a short path that everyone may enter, which pytest's folders are not.
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        home.chmod(0o755)
        environment = _configure(home)
        subprocess.run(["mungekey", "--create", f"--keyfile={home}/key"], check=True)
        files = [f"--key-file={home}/key", f"--pid-file={home}/munge.pid", f"--seed-file={home}/seed"]
        stack.enter_context(_daemon(["munged", "-F", f"--socket={home}/socket", *files], home, environment))
        _wait_for((home / "socket").exists, home)
        for name in ("slurmctld", "slurmd"):
            stack.enter_context(_daemon([name, "-D"], home, environment))
        stack.callback(subprocess.run, ["scancel", "--partition=test"], env=environment)
        _wait_for(lambda: ask(["sinfo", "-h", "-o", "%T"], environment) == ["idle"], home)
        yield environment


def ask(command, environment):
    return subprocess.run(command, env=environment, capture_output=True, text=True).stdout.split()


def _configure(home):
    node = socket.gethostname().partition(".")[0]
    settings = {
        "ClusterName": "test",
        "SlurmctldHost": f"{node}(127.0.0.1)",
        "SlurmctldPort": _free_port(),
        "SlurmdPort": _free_port(),
        "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
        "AuthInfo": f"socket={home}/socket",
        "StateSaveLocation": home,
        "SlurmdSpoolDir": home,
        "SlurmctldPidFile": home / "controller.pid",
        "SlurmdPidFile": home / "node.pid",
        "ProctrackType": "proctrack/linuxproc",
        "MpiDefault": "none",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_Core",
        "SchedulerParameters": "batch_sched_delay=0,sched_interval=1",
        "SlurmdParameters": "config_overrides",
        "MinJobAge": 900,
        "NodeName": f"{node} NodeAddr=127.0.0.1 CPUs=8 RealMemory=64000",
        "PartitionName": "test Nodes=ALL Default=YES",
    }
    config = home / "slurm.conf"
    config.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
    # The executor clears SLURM_CONF before it calls srun on the node.
    wrapper = home / "bin" / "srun"
    wrapper.parent.mkdir()
    wrapper.write_text(
        f'#!/bin/sh\nexport SLURM_CONF={shlex.quote(str(config))}\nexec {shutil.which("srun")} "$@"\n'
    )
    wrapper.chmod(0o755)
    return {**os.environ, "SLURM_CONF": str(config), "PATH": f"{wrapper.parent}:{os.environ['PATH']}"}


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextlib.contextmanager
def _daemon(command, home, environment):
    with (home / f"{command[0]}.log").open("w") as log:
        process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    try:
        yield
    finally:
        process.terminate()
        process.wait()


def _wait_for(condition, home):
    for _ in range(600):
        if condition():
            return
        time.sleep(0.1)
    raise RuntimeError("Slurm did not start:\n" + "\n".join(log.read_text() for log in home.glob("*.log")))
