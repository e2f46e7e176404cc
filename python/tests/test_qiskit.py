"""Qiskit as a second opinion on the circuits in place."""

import re

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.library import LinearFunction

import fewadds


@pytest.mark.parametrize("layer", ["@aes", "@anubis", "@khazad", "@whirlpool", "@groestl"])
def test_qiskit_finds_the_matrix_the_count_and_the_layers_of_an_export(layer):
    best = fewadds.best(layer, in_place=True)
    text = fewadds.export(best, "qasm").text
    circuit = qasm2.loads(text)
    order = [int(wire) for wire in re.findall(r"y\d+ = q\[(\d+)\]", text)]
    assert order == best.output_wires
    assert (LinearFunction(circuit).linear[order] == best.legs[0]).all()
    assert circuit.count_ops() == {"cx": best.additions}
    assert circuit.depth() == best.layers


@pytest.mark.parametrize("write", [qasm2.dumps, qasm3.dumps])
def test_what_qiskit_writes_is_read_and_shortened(write, tmp_path):
    random = np.random.default_rng(0)
    circuit = QuantumCircuit(8)
    for step in range(60):
        gate = circuit.swap if step % 10 == 0 else circuit.cx
        gate(*random.choice(8, 2, replace=False).tolist())
    path = tmp_path / "circuit.qasm"
    path.write_text(write(circuit))
    best = fewadds.optimize(path, in_place=True, steps=50_000)
    assert (best.legs[0] == LinearFunction(circuit).linear).all()
    assert best.additions < best.input_additions == 54
