"""One small book for each analysis, whose three main items can be given any names."""

from tests.support.network import books as network
from tests.support.suppliers import books as suppliers

AWKWARD = ("=1+1", "<b>&x", "{=A1}")


def portfolio(a, b, c, unit=1):
    return {
        "Projects": [
            ["Project", "Cost", "NPV", "CO2", "Type"],
            [a, 50 * unit, 10, 2, a],
            [b, 45 * unit, 9, 1, a],
            [c, 48 * unit, 6, 9, c],
            ["Fourth", 40 * unit, 1, 6.5, c],
        ],
        "Criteria": [["Criterion", "Weight", "Unit"], ["NPV", 2, a], ["CO2", 1, b]],
        "Budget": [["Period", "Budget"], [a, 100 * unit]],
        "Uncertainty": [["Criterion", "Distribution", "SD"], ["NPV", "normal", 0.1]],
        "Settings": [
            ["Setting", "Value"],
            ["Draws", 5],
            ["Sweep points", 2],
            ["Weight draws", 2],
            ["Currency", c],
        ],
    }


def criteria(a, b, c, unit=1):
    return {
        "Criteria": [["Criterion"], [a], [b], [c]],
        "Judgments": [["A", "B", "Ratio", "Person"], [a, b, 3, c], [b, c, 2, c], [a, c, 5, c]],
    }


def _renamed(book, old, new, money, unit):
    names = dict(zip(old, new, strict=True))
    return {
        sheet: [
            [
                value * unit
                if head in money and isinstance(value, int | float)
                else names.get(value, value)
                for head, value in zip(rows[0], row, strict=False)
            ]
            for row in rows
        ]
        for sheet, rows in book.items()
    }


def purchase(a, b, c, unit=1):
    return _renamed(
        suppliers.small_book(),
        ("Arno", "Brenta", "Cecina"),
        (a, b, c),
        ("Unit cost", "Fixed cost"),
        unit,
    )


def chain(a, b, c, unit=1):
    book = network.book(**network.THREE_WAYS, Settings="Setting, Value / Objective, front")
    return _renamed(
        book, ("Cheap", "Clean", "Goods"), (a, b, c), ("Unit cost", "Fixed cost", "Price"), unit
    )


def book_for(analysis, names=("Alpha", "Beta", "Gamma"), unit=1):
    """`unit` multiplies every amount of money."""
    make = {"ahp": criteria, "suppliers": purchase, "network": chain}.get(analysis, portfolio)
    book = make(*names, unit)
    if analysis == "evaluate":
        book["Approved"] = [["Project", "Period"], [names[0], names[0]], [names[2], names[0]]]
    return book
