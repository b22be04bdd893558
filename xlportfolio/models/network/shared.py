"""The one design that is best in expectation over the scenarios, audited in each of them."""

from dataclasses import replace

from xlportfolio.clock import Clock
from xlportfolio.models.network.accounts import Accounts
from xlportfolio.models.network.audit import shared_faults
from xlportfolio.models.network.design import Design, Designer, discrepancies, require_none
from xlportfolio.models.network.expectation import ExpectedAccounts
from xlportfolio.models.network.extensive_form import ExtensiveForm
from xlportfolio.models.network.formulation import scaled_objective
from xlportfolio.models.network.goals import Brief, Cap, Goal
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.mixed import break_ties, minimise_mixed
from xlportfolio.solver.program import Floats


class SharedDesigner(Designer):
    """A `Designer` on the extensive form. Its designs have expected accounts, and `outcomes`.

    A goal's objectives and caps are then on expectations. Raises OutOfTimeError if the clock runs
    out while the model is built.
    """

    def __init__(self, brief: Brief, engine: Engine, clock: Clock) -> None:
        super().__init__(brief.network, brief.gap, engine)
        self._brief = brief
        self.recourse_proven = True
        """Whether time sufficed for the plans of the scenarios of probability 0."""
        self._form = ExtensiveForm(brief.network, brief.scenarios, brief.probabilities, clock)

    def model(self, goal: Goal) -> ExtensiveForm:
        """The same for every goal."""
        return self._form

    def _audited(self, goal: Goal, caps: tuple[Cap, ...], x: Floats, clock: Clock) -> Design:
        form, brief = self._form, self._brief
        x = self._with_best_recourse(goal, x, clock)
        plans, expected = form.plans(x)
        found = shared_faults({name: plan for name, (plan, _) in plans.items()})
        outcomes, weighted = {}, []
        for name, (plan, claimed) in plans.items():
            own, accounts = brief.scenarios[name], Accounts(plan)
            outcome = outcomes[name] = Design(own, "", name, accounts)
            weighted.append((brief.probabilities[name], accounts))
            part = x[form.columns[name]]
            wrong = discrepancies(outcome, claimed, form.blocks[name], own.caps, part)
            found += (f"in {name}, {fault}" for fault in wrong)
        design = Design(goal, "", accounts=ExpectedAccounts(brief.network, weighted))
        require_none([*found, *discrepancies(design, expected, form, caps, x)])
        return replace(design, outcomes=outcomes)

    def _with_best_recourse(self, goal: Goal, x: Floats, clock: Clock) -> Floats:
        """Solve again for the scenarios of probability 0, which the expectation ignores."""
        form = self._form
        unweighted = [name for name, share in self._brief.probabilities.items() if not share]
        if not unweighted:
            return x
        free, weights = form.second_stage(unweighted), dict.fromkeys(unweighted, 1.0)
        costs = [scaled_objective(o, form.weighted(o, weights)[free])[0] for o in goal.order]
        task = Task(form.program.restricted(free, x), costs[0], warm_start=x[free], gap=self._gap)
        result = minimise_mixed(task, self._engine, clock)
        self.recourse_proven &= result.finished
        assert result.x is not None
        x = x.copy()
        x[free] = break_ties(task.program, costs, result.x, self._gap, self._engine, clock)[0]
        return x
