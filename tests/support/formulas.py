"""A formula for each worksheet function, with what it must give on the cells A1:C8."""

CELLS = (
    (1, 3, ""),
    ("", 1, ""),
    ("",) * 3,
    (10, "9", 12),
    (60, 40, 70),
    (1, 1, 0),
    (0.5, "", ""),
    (1, "", ""),
)
FORMULAS = {
    "XP_AHP_WEIGHTS(A1:B2)": [[0.75], [0.25]],
    "XP_AHP_CONSISTENCY(A1:B2)": [[0]],
    "XP_AHP_MEND(A1:B2)": [["Consistent: nothing to mend"]],
    "XP_AHP_GROUP(A1:B2;A1:B2;A1:B2)": [[0.75], [0.25]],
    "XP_AHP_CONSENSUS(A1:B2;A1:B2)": [[1]],
    "XP_OWA(A4:C4;A6:C6)": [[11]],
    "XP_SELECT(A4:C4;A5:C5;100)": [[1, 1, 0]],
    "XP_CHEAPEST(A5:C5;A4:C4;20)": [[0, 1, 1]],
    "XP_BUDGET_CURVE(A4:C4;A5:C5;A5:C5)": [[10, 9, 12]],
    "XP_PARETO(A4:C4;A6:C6;A5:C5;70)": [[12, 0, 0, 0, 1], [10, 1, 1, 0, 0]],
    "XP_SCHEDULE(A4:C4;A5:C5;A5:B5;0)": [[1, 2, 0]],
    "XP_START_NOW(A5:C5;A4:C4;19;A5:B5;1;1)": [[1, 0, 0]],
    "XP_COST_PER_TONNE(A5:C5;A4:C4;10;2;1;0)": [[2, 20 / 18, 50 / 24]],
    "XP_COST_CURVE(A4:B4;A5:B5)": [[0, 40, 2], [9, 40, 2], [9, 60, 1], [19, 60, 1]],
    "XP_RISK(1;0.25)": [[0.5]],
    "XP_HISTORY_RISK(1;A7:A8)": [[0.125**0.5]],
    "XP_DOWNSIDE_RISK(1;A7:A8)": [[0.25]],
}
