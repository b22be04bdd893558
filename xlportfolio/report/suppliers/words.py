"""The awards in sentences: the decision, and what each gives against today or the cheapest."""

import math

from xlportfolio.models.suppliers.orders import Order
from xlportfolio.report.formats import rough
from xlportfolio.report.suppliers.figures import NamedAward, SurfaceView
from xlportfolio.wording import counted, figure, listing, money, number, percent


def amount(view: SurfaceView, value: float) -> str:
    """Money in a sentence, whole from 10,000 up, with its currency."""
    text, unit = money(round(value) if abs(value) >= 1e4 else value), view.currency
    return f"{unit}{text}" if unit in ("€", "$", "£", "¥") else f"{text} {unit}".strip()


def split(view: SurfaceView, order: Order) -> str:
    """Such as "Acme (60%) and Brio (40%)"."""
    shares = sorted(enumerate(order.shares.tolist()), key=lambda each: -each[1])
    parts = (f"{view.names[i]} ({percent(x, _digits(x))})" for i, x in shares if x)
    return listing(parts)


def _digits(share: float) -> int:
    """So many that a share below 100% does not show as that."""
    return max(2, math.ceil(-math.log10(1 - share)) + (share > 0.99)) if share < 1 - 1e-9 else 3


def against(view: SurfaceView, order: Order, other: Order) -> str:
    """Such as "costs 1,200 less, scores 0.04 higher and has 310 fewer late units"."""
    more = round(order.cost - other.cost, 6)
    parts = [f"costs {amount(view, abs(more))} {'more' if more > 0 else 'less'}"] if more else []
    if order.sustainability is not None and other.sustainability is not None:
        gain = round((order.sustainability - other.sustainability) * view.top, 9)
        way = "higher" if gain > 0 else "lower"
        parts += [f"scores {number(abs(gain), 2)} {way} on sustainability"] if gain else []
    if order.late_units is not None and other.late_units is not None:
        late = round(order.late_units - other.late_units, 6)
        way = "more" if late > 0 else "fewer"
        parts += [f"has about {figure(rough(abs(late)))} {way} late units"] if late else []
    return listing(parts) or "gives the same"


def decision(view: SurfaceView, today: Order | None) -> str:
    """The lead: the suggested award, and what it gives."""
    award, cheapest = view.suggested, view.awards[0]
    order, sources = award.order, int((award.order.shares > 0).sum())
    who = split(view, order) if sources <= 6 else counted(sources, "supplier")
    name = "cheapest" if award.position == cheapest.position else "balanced"
    text = f"The {name} award orders from {who}, for {amount(view, order.cost)}."
    if today:
        return f"{text} Against today's split, it {against(view, order, today)}."
    if name == "balanced":
        return f"{text} Against the cheapest, it {against(view, order, cheapest.order)}."
    return text + " No other order found is better on anything." * (len(view.awards) > 1)


def standing(award: NamedAward) -> str:
    """How near the best it is, or "" for one that was picked from the surface."""
    if award.gap is None:
        return ""
    return f"Within {gap_in_percent(award.gap)}" if award.gap else "Optimal"


def gap_in_percent(gap: float) -> str:
    """Rounded up, so that "within" stays true."""
    return percent(math.ceil(gap * 1e4) / 1e4)
