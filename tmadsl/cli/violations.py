"""How `verify` and `report` turn a plan down."""

from collections.abc import Sequence
from dataclasses import asdict

from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Inputs
from tmadsl.cli.terminal import Terminal
from tmadsl.ir import Plan
from tmadsl.ir.text import counted
from tmadsl.verifier import Violation


def reject(terminal: Terminal, inputs: Inputs, plan: Plan, found: Sequence[Violation]) -> Exit:
    terminal.say(*map(str, found), f"The plan is not valid: {counted(len(found), 'violation')}.")
    terminal.document({"status": "infeasible", "violations": [asdict(each) for each in found]})
    return Exit.FAILED
