import os

import pytest

from lsils.parallel import environment

TWO_NODES = {"SLURM_STEP_NUM_NODES": "2"}
TCP = {"MPIR_CVAR_CH4_NETMOD": "ofi", "FI_PROVIDER": "tcp"}


@pytest.mark.parametrize(
    ("given", "network"),
    [
        ({}, {}),
        ({"SLURM_STEP_NUM_NODES": "1"}, {}),
        (TWO_NODES, TCP),
        (TWO_NODES | {"UCX_NET_DEVICES": "lo"}, TCP | {"FI_TCP_IFACE": "lo"}),
        (TWO_NODES | {"UCX_NET_DEVICES": "mlx5_0:1"}, TCP),
        (TWO_NODES | {"MPI4PY_LIBMPI": "/opt/mpich/lib/libmpi.so.12"}, {}),
    ],
)
def test_the_wheel_takes_tcp_between_nodes(monkeypatch, given, network):
    with monkeypatch.context() as patch:
        patch.setattr(os, "environ", given)
        assert environment.mpi_defaults() == {"UCX_DEBUG_SIGNO": "0", **network}


def test_a_sites_own_mpi_keeps_its_network(monkeypatch):
    monkeypatch.setenv("SLURM_STEP_NUM_NODES", "2")
    monkeypatch.setattr(environment.metadata, "distributions", lambda name: iter(()))
    assert not TCP.keys() & environment.mpi_defaults().keys()
