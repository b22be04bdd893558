"""How far a surface of suppliers is proven, and what in it a buyer should be warned of."""

import numpy as np

from xlportfolio.models.suppliers.portfolios import Surface
from xlportfolio.models.suppliers.problem import TOKEN
from xlportfolio.models.suppliers.tender.problem import Tender
from xlportfolio.report.suppliers.figures import SurfaceView
from xlportfolio.report.suppliers.words import gap_in_percent
from xlportfolio.wording import counted, listing, percent


def proof(view: SurfaceView) -> str:
    """The status, in a sentence."""
    surface, gaps = view.surface, [award.gap for award in view.awards]
    share = np.floor(surface.proven * 100) / 100
    if view.purchase.risk_by != "covariance":
        if surface.status == "optimal":
            return "Optimal: each order is proven to be the cheapest for what it delivers."
        known = [gap for gap in gaps if gap is not None]
        near = f"within {gap_in_percent(max(known, default=0))} of the best"
        near = "the best found" if None in gaps else near if any(known) else "optimal"
        rest = "Time ran out" if surface.out_of_time else "The search ended within its tolerance"
        return (
            f"Feasible: the awards are {near}. {rest}, with {share:.0%} of the portfolios proven."
        )
    if surface.status == "optimal":
        return "Optimal: the least risk is proven at every point of the grid."
    if not surface.out_of_time:
        return "Feasible: rounding errors left some points of the grid unproven."
    if surface.proven == 1:
        return "Feasible: time ran out before the ranges of cost and sustainability were proven."
    return f"Feasible: time ran out with the least risk proven at {share:.0%} of the grid's points."


def doubts(view: SurfaceView, tender: Tender | None) -> list[str]:
    """The warnings that come from the result, and not from reading."""
    surface, purchase, warnings = view.surface, view.purchase, []
    by_shares = purchase.risk_by == "covariance"
    if surface.status != "optimal" and (by_shares or surface.out_of_time):
        warning = f"{proof(view)} Better portfolios may exist."
        if surface.out_of_time:
            warning += " Raise the Time limit, or lower Grid or Max suppliers."
        warnings.append(warning)
    token, chosen = TOKEN if by_shares else 1 / purchase.demand, surface.shares > 0
    tokens = chosen & (surface.shares <= token * 1.001) & (purchase.least_shares == TOKEN)
    met_by_tokens = np.zeros(len(chosen), bool)
    for quota in purchase.counts:
        met_by_tokens |= (chosen & ~tokens)[:, sorted(quota.members)].sum(axis=1) < quota.least
    if count := int(met_by_tokens.sum()):
        warnings.append(
            f"In {counted(count, 'portfolio')}, a supplier gets a token "
            f"{percent(TOKEN) if by_shares else 'unit'} only to make up Min suppliers, a quota or "
            "a must. Set Min share if it should be a real source."
        )
    shared = {item.name for item in tender.items if item.min_suppliers > 1} if tender else ()
    lone = (line.item for a in view.awards for line in a.order.lines if line.quantity == 1)
    if items := [item for item in dict.fromkeys(lone) if item in shared]:
        warnings.append(
            f"An award orders one unit of {listing(items)}, which counts toward its Min suppliers. "
            "Give the item a Max share if each should be a real source."
        )
    if by_shares and float(purchase.demand).is_integer() and (surface.quantities % 1).any():
        count = int((surface.quantities % 1).any(axis=1).sum())
        warnings.append(
            f"In {counted(count, 'portfolio')} the quantities are not whole, since rounding them "
            "would break a condition."
        )
    return warnings + (_steadily_poor(surface) if by_shares else [])


def _steadily_poor(surface: Surface) -> list[str]:
    """A warning if least risk means poor service: by variance, always late is perfectly safe."""
    purchase = surface.purchase
    if purchase.risk.of_full_service or not purchase.knows_service:
        return []
    best = max(s.service or 0.0 for s in purchase.suppliers if s.max_share >= TOKEN)
    safest = surface.shares[surface.risk.argmin()]
    poor = [
        f"{supplier.name} ({percent(supplier.service or 0.0, 2)} service)"
        for supplier, share in zip(purchase.suppliers, safest, strict=True)
        if share > max(supplier.min_share, 0.1) + 1e-9 and (supplier.service or 0.0) <= best - 0.1
    ]
    if not poor or safest @ purchase.services > best - 0.05:
        return []
    return [
        f"The portfolio of least risk leans on {listing(poor)}, though {percent(best, 2)} is on "
        "offer: this risk counts only swings in service, and not how low it is. Set Risk to "
        "shortfall to count both."
    ]
