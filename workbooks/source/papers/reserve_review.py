"""A reserve review: factors selected from a triangle, three methods side by side, and two ranges."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    one_of,
    percent,
    whole,
)
from workbooks.source.papers.reserve_review_results import (
    FACTOR,
    METHODS,
    ORIGINS,
    add_figures,
    add_mack,
    add_range,
    add_summary,
)
from workbooks.source.papers.triangle_shape import check_diagonal, latest_age

NAME = "reserve-review"
AGES = 40
A_METHOD = one_of(*METHODS.values())
# Each average's name in the list of choices, and its options for TRI_FACTORS.
AVERAGES = {
    "volume": '"volume",,,',
    "simple": '"simple",,,',
    "regression": '"regression",,,',
    "latest volume": '"volume",latest_origins,,',
    "latest simple": '"simple",latest_origins,,',
    "latest medial": '"simple",latest_origins,1,1',
}

INVENTED_TRIANGLE = [
    [1210, 2890, 4120, 4930, 5410, 5720, 5880, 5975, 6020, 6041],
    [1340, 3010, 4460, 5280, 5890, 6150, 6345, 6430, 6490],
    [1185, 3120, 4390, 5410, 5920, 6290, 6440, 6555],
    [1460, 3380, 4950, 5790, 6420, 6730, 6945],
    [1395, 3520, 4880, 5960, 6510, 6900],
    [1620, 3690, 5430, 6410, 7130],
    [1510, 3940, 5560, 6790],
    [1775, 4080, 6010],
    [1690, 4370],
    [2010],
]
INVENTED_PREMIUM = [9100, 9450, 9900, 10300, 10750, 11200, 11800, 12350, 12900, 13500]


def build() -> Template:
    book = Template(
        NAME,
        title="Reserve review",
        job="Select factors and a tail for a triangle, compare three reserving methods, and put a range on the result",
        topic="Reserving",
        method=[
            "One selected pattern serves every method. The chain ladder multiplies each origin's latest amount by its "
            "factor to ultimate. Bornhuetter-Ferguson (BF) reserves the unreported share of premium times your "
            "expected loss ratio. Cape Cod does the same with a loss ratio estimated from the triangle.",
            "Mack's formula and the over-dispersed Poisson bootstrap each measure how far the outcome may fall from "
            "the chain ladder reserve, by chance and by error in the factors.",
        ],
        use=[
            "Paste a cumulative triangle on Triangle, oldest origin first. Type 0 for a zero; a blank is a missing "
            "value. On Origins, give each origin's premium and expected loss ratio.",
            "Read Ratios, and mark on Exclusions any that you distrust. Choose an average on Inputs, and overrule it "
            "on Factors where you wish. Then choose a tail, and a method for each origin. Clear old exclusions and "
            "selections when the triangle changes: Summary counts them.",
        ],
        caveats=[
            "The sample data is invented.",
            "The reserve is the ultimate less the latest amount. For a paid triangle that is all the unpaid loss. For "
            "a reported triangle it is IBNR, without the case reserves.",
            "Both ranges are about the chain ladder on your selections. Their variability comes from every ratio, "
            "excluded or not, and leaves out any error in the choice of model. The bootstrap takes the tail as known.",
            "The bootstrap suits amounts that rise with age. Where a column's rises and falls nearly cancel, as they "
            "can in reported losses, its range is far too wide. Do not use it if Range shows a caution.",
            "Cape Cod needs premium and losses that are on one level across the origins.",
            "Every method projects the whole of an origin period. If the newest is not over, give its premium for the "
            "whole period, and take out the part of its reserve that is for losses yet to occur.",
        ],
    )
    _inputs(book)
    _triangle(book)
    _origins(book)
    _ratios(book)
    _factors(book)
    _reserves(book)
    add_mack(book)
    add_range(book)
    add_figures(book)
    add_summary(book)
    return book


def _inputs(book: Template) -> None:
    tails, sigmas = one_of("typed", "exponential", "inverse power"), one_of("mack", "loglinear")
    yes_or_no = one_of("yes", "no")
    book.sheet("Inputs", subtitle="The settings. The data is on Triangle and Origins.").fields(
        "Settings",
        [
            Input("first_age", "First age", PLAIN, above(0), value=12, note="Months", keep=True),
            Input("age_step", "Step between ages", PLAIN, above(0), value=12, note="Months", keep=True),
            Divider("Factors"),
            Input("chosen_average", "Average", GENERAL, one_of(*AVERAGES), value="volume", keep=True),
            Input("latest_origins", "Origins in the latest averages", PLAIN, whole(1), value=5, keep=True),
            Input("tail_basis", "Tail", GENERAL, tails, value="typed", note="Typed, or from a curve", keep=True),
            Input("typed_tail", "Typed tail", FACTOR, above(0), value=1, keep=True),
            Input("tail_periods", "Steps in a curve's tail", PLAIN, whole(1, 1000), value=100, keep=True),
            Divider("Methods"),
            Input("usual_method", "Usual method", GENERAL, A_METHOD, value="Chain ladder", keep=True),
            Input("decay", "Cape Cod decay", decimals(2), FRACTION, value=1, note="1 gives one loss ratio", keep=True),
            Divider("Ranges"),
            Input("mack_wanted", "Show Mack's errors", GENERAL, yes_or_no, value="yes", keep=True),
            Input("last_sigma", "Rule for Mack's last sigma", GENERAL, sigmas, value="mack", keep=True),
            Input("own_sigma", "Your last sigma", FACTOR, at_least(0), value=None, note="To overrule", optional=True),
            Input("bootstrap_wanted", "Show the bootstrap", GENERAL, yes_or_no, value="yes", keep=True),
            Input("draws", "Bootstrap draws", WHOLE, whole(100, 50_000), value=10_000, keep=True),
            Input("seed", "Seed", PLAIN, whole(0), value=1, keep=True),
            Divider("The bootstrap draws a caution beyond"),
            Input(
                "allowed_bias",
                "Its mean less the reserve",
                decimals(2),
                above(0),
                value=0.25,
                note="In standard errors",
                keep=True,
            ),
            Input(
                "allowed_error_ratio",
                "Its error against Mack's",
                decimals(2),
                above(1),
                value=2,
                note="The larger over the smaller",
                keep=True,
            ),
        ],
    )


def _origins(book: Template) -> None:
    book.sheet("Origins", subtitle="Premium, and your choices for each origin. The sample is invented.").table(
        "By origin",
        ORIGINS,
        [
            Calc("premium_origin", "Origin", GENERAL, "{origin}", key="origin"),
            Input("premium", "Earned premium", WHOLE, at_least(0), value=INVENTED_PREMIUM),
            Input("expected_loss_ratio", "Expected loss ratio", percent(1), at_least(0, 10), value=[0.68] * 10),
            Input("origin_method", "Method", TEXT, A_METHOD, note="if not the usual", value=None, optional=True),
        ],
        room=True,
    )
    book.check(
        "Origins: each origin has a premium, and each premium an origin",
        'SUMPRODUCT(--((origin="")<>(premium="")))=0',
        "Origins: the premiums do not line up with the origins on Triangle",
    )


def _triangle(book: Template) -> None:
    ages = Calc("age", "", PLAIN, "first_age+({j}-1)*age_step")
    book.sheet(
        "Triangle", subtitle="Cumulative paid or reported losses, oldest origin first. The sample is invented."
    ).table(
        "Losses",
        ORIGINS,
        [
            Input("origin", "Origin", GENERAL, ANY_TEXT, value=range(2016, 2026)),
            Input("triangle", "Age in months", WHOLE, width=AGES, headers=ages, value=INVENTED_TRIANGLE),
        ],
        room=True,
        gaps=False,
    )
    check_diagonal(book, "Triangle")


def _ratios(book: Template) -> None:
    def steps(name: str) -> Calc:
        return Calc(name, "", GENERAL, '{age}&" to "&{age[1]}')

    ratios = "TRI_LINK_RATIOS(triangle)"
    book.sheet("Ratios", "Link ratios", "Each amount over the one before it.").table(
        "Link ratios",
        ORIGINS,
        [
            Calc("ratio_origin", "Origin", GENERAL, "{origin}"),
            Calc("link_ratio", "Months", decimals(3), ratios, width=AGES - 1, headers=steps("ratio_step"), spill=True),
        ],
        key="origin",
    )
    book.sheet("Exclusions", subtitle="Type 0 to leave the link ratio in the same place out of every average.").table(
        "Ratios left out",
        ORIGINS,
        [
            Calc("exclusion_origin", "Origin", GENERAL, "{origin}"),
            Input(
                "include",
                "Months",
                PLAIN,
                whole(0, 1),
                width=AGES - 1,
                headers=steps("exclusion_step"),
                value=None,
                optional=True,
            ),
        ],
        key="origin",
    )


def _factors(book: Template) -> None:
    def fitted_tail(name: str, curve: str) -> Calc:
        formula = f'IFERROR(TRI_TAIL(selected_factor,"{curve}",tail_periods),"no fit")'
        return Calc(name, f"Tail on the {curve} curve", FACTOR, formula)

    subtitle = (
        "A medial average leaves out the highest ratio and the lowest. The curves are fitted to the selected factors."
    )
    sheet = book.sheet("Factors", "Selected factors", subtitle)
    chosen_tail = 'IF(tail_basis="typed",typed_tail,IF(tail_basis="exponential",exponential_tail,inverse_power_tail))'
    sheet.fields(
        "Tail",
        [
            Calc("last_age", "From the age of", PLAIN, "MAX(latest_age)"),
            fitted_tail("exponential_tail", "exponential"),
            fitted_tail("inverse_power_tail", "inverse power"),
            Calc("tail", "Selected tail", FACTOR, chosen_tail, strong=True),
        ],
    )
    names = {label: f"{label.replace(' ', '_')}_factor" for label in AVERAGES}
    choices, cells = ",".join(f'"{label}"' for label in names), ",".join(f"{{{name}}}" for name in names.values())
    chosen = f"CHOOSE(MATCH(chosen_average,{{{choices}}},0),{cells})"
    sheet.table(
        "Age-to-age factors",
        AGES - 1,
        [
            Calc("from_age", "From age", PLAIN, 'IF({age}<last_age,{age},"")', note="months"),
            *(
                Calc(
                    names[label],
                    label.capitalize(),
                    FACTOR,
                    f"TRANSPOSE(TRI_FACTORS(triangle,{options},include))",
                    spill=True,
                )
                for label, options in AVERAGES.items()
            ),
            Input("own_factor", "Your factor", FACTOR, above(0), note="to overrule", value=None, optional=True),
            Calc("selected_factor", "Selected", FACTOR, f'IF({{own_factor}}="",{chosen},{{own_factor}})', strong=True),
            Calc("to_ultimate", "To ultimate", FACTOR, "PRODUCT({selected_factor[0:]},tail)"),
            Calc("pattern", "Share reported", percent(1), "1/{to_ultimate}"),
        ],
        key="from_age",
    )
    book.check(
        "Factors: each age has a selected factor",
        "COUNT(selected_factor)=COUNT(from_age)",
        "Factors: at some age there is no average, so type your own factor",
    )
    book.check(
        "Factors: none of yours lies past the triangle",
        'SUMPRODUCT((own_factor<>"")*(from_age=""))=0',
        "Factors: one of your factors lies past the triangle's last age. Clear it, or put it in the tail",
    )
    book.check(
        "Triangle: it is cumulative",
        "MAX(pattern)<=2",
        "Triangle: the amounts fall by more than half with age. They must be cumulative, not those of each period",
    )
    book.check("Factors: there is a tail", "ISNUMBER(tail)", "Factors: the tail's curve has no fit, so type a tail")


def _reserves(book: Template) -> None:
    def columns(method: str) -> list[Calc]:
        return [
            Calc(f"{method}_{what}", METHODS[method], WHOLE, note=what, total="sum") for what in ("ultimate", "reserve")
        ]

    reserves = ",".join(f"{{{method}_reserve}}" for method in METHODS)
    choices = ",".join(f'"{label}"' for label in METHODS.values())
    book.sheet("Reserves", "Reserves by three methods", "All on the selected factors and tail.").table(
        "By origin",
        ORIGINS,
        [
            Calc("reserve_origin", "Origin", GENERAL, "{origin}"),
            latest_age("triangle", "age"),
            Calc("latest", "Latest", WHOLE, "TRI_LATEST(triangle)", spill=True, total="sum"),
            Calc(
                "share_reported",
                "Share reported",
                percent(1),
                "TRI_SHARE_REPORTED(triangle,selected_factor,tail)",
                spill=True,
            ),
            Calc("expected", "Expected ultimate", WHOLE, "{premium}*{expected_loss_ratio}", total="sum"),
            Spill("RESERVE_CHAIN_LADDER(triangle,selected_factor,tail)", columns("chain_ladder")),
            Spill("RESERVE_BF(latest,expected,share_reported)", columns("bf")),
            Spill(
                "RESERVE_CAPE_COD(latest,premium,share_reported,decay)",
                [*columns("cape_cod"), Calc("cape_cod_ratio", "Cape Cod", percent(1), note="expected ratio")],
            ),
            Calc("method", "Method", TEXT, 'IF({origin_method}="",usual_method,{origin_method})'),
            Calc("selected_ultimate", "Selected", WHOLE, "{latest}+{selected_reserve}", note="ultimate", total="sum"),
            Calc(
                "selected_reserve",
                "Selected",
                WHOLE,
                f"CHOOSE(MATCH({{method}},{{{choices}}},0),{reserves})",
                note="reserve",
                total="sum",
                strong=True,
            ),
        ],
        key="origin",
    )
