"""The public Python interface. Import these names from `tmadsl` itself."""

from tmadsl.api.compiled import Compiled as Compiled
from tmadsl.api.compiled import compile as compile
from tmadsl.api.designs import design as design
from tmadsl.api.functions import solve as solve
from tmadsl.api.functions import verify as verify
from tmadsl.api.plan import Plan as Plan
from tmadsl.api.plan import read_plan as read_plan
from tmadsl.api.projects import new as new
from tmadsl.api.side_by_side import versus as versus
from tmadsl.api.specs import Spec as Spec
from tmadsl.api.specs import load as load
from tmadsl.api.specs import loads as loads
from tmadsl.api.studies import crosscheck as crosscheck
from tmadsl.api.studies import explain as explain
from tmadsl.api.studies import simulate as simulate
from tmadsl.api.studies import sweep as sweep
from tmadsl.ir import Diagnostic as Diagnostic
from tmadsl.ir import SolverError as SolverError
from tmadsl.ir import SpecError as SpecError
from tmadsl.verifier import Violation as Violation
