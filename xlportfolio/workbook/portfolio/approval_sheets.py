"""The sheet and settings of the approved plan, and those of risk. These names are public too."""

from xlportfolio.tables.kinds import Number, Text, YesNo
from xlportfolio.tables.schema import Field, Schema

APPROVED_PROJECT = Field(
    "Project", Text("a project"), "A row for each start.", required=True, names_from="Projects"
)
APPROVED_PERIOD = Field(
    "Period",
    Text("a period of the Budget sheet"),
    "When it starts.",
    required=True,
    names_from="Budget",
)
SIZE = Field(
    "Size", Number(0, 1, above=True, share=True), "For a project with a Min size.", default=1.0
)
KEPT_CRITERION = Field(
    "Criterion",
    Text("a criterion"),
    "A list of its own beside the plan, so that later runs score alike. Clear it to score afresh.",
    names_from="Criteria",
)
KEPT_SCALE = Field(
    "Scale", Number(least=0, above=True), "The criterion's scale when the plan was approved."
)
MEDIAN = Field("Median", Number(), "For an average: what projects counted from then.")
APPROVED = Schema(
    "Approved",
    "The plan that was agreed. Best plan keeps close to it, and Score my plan scores it.",
    (APPROVED_PROJECT, APPROVED_PERIOD, SIZE, KEPT_CRITERION, KEPT_SCALE, MEDIAN),
    only_if_headed=True,
)

MAX_CHANGES = Field(
    "Max changes",
    Number(least=0, whole=True),
    "The most projects that may be added to, dropped from, or moved or resized in the "
    "Approved plan.",
)
CHANGE_TOLERANCE = Field(
    "Change tolerance",
    Number(0, 1, share=True),
    "How much of the best result may be given up, for fewer changes to the Approved plan.",
    default=0.01,
)
CONFIDENCE = Field(
    "Confidence",
    Number(0, 1, above=True, share=True),
    "For Best plan: the least chance, such as 80%, with which each hard target and each budget "
    "must hold under the Uncertainty sheet.",
)
TOGETHER = Field(
    "Together",
    YesNo(),
    "Whether all that the row applies to goes up or down as one, as with an energy price.",
    default=False,
)
