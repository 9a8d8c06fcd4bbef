"""Kormes (1961): the savings from deductibles and limits, from claims and amounts by size band."""

from workbooks.source.kit import (
    ANY_TEXT,
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Entry,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    whole,
)

NAME = "1961-kormes-serious-illness"
BANDS, YEARS, LAYERS = 40, 12, 10
# The names of a plan's cells start as the paper's plans do. The second plan may be left empty.
PLANS = {"prolonged": "Plan A", "master": "Plan B"}
GROUPS = ["1958 individual", "1958 family", "1959 individual", "1959 family"]
FIRST_YEAR = {"prolonged": 1955, "master": 1956}


def build() -> Template:
    book = Template(
        NAME,
        title="Deductibles and limits from grouped claims",
        job="Find what deductibles and limits save from claims and amounts by size band, for one plan or two",
        topic="Loss models",
        method=[
            "At the top of a band the limited losses are exact: the amounts in the bands up to it, plus that top for "
            "each larger claim. Their share of all losses is the saving from a deductible of that size.",
            "Between tops the bands give only bounds. The limited losses are greatest if every claim lies at its "
            "band's mean, and least if the claims lie at the band's two ends. A layer is shown with both.",
            "Experience sums up each plan by policy year.",
        ],
        use=[
            "Put the bands and one plan's claims on Plan A, in up to four groups, which are pooled. For an open last "
            "band, enter the largest claim as its top. Enter 0 for a band with no claims.",
            "Plan B uses the same bands. Clear it, and Policy years, if you have no use for them.",
        ],
        caveats=[
            "In the paper, Plan A is Prolonged Illness and Plan B Master Medical. The layers on Inputs are invented.",
            "The paper's size table includes case reserves, which gather at round amounts, and most of Plan A was "
            "limited to 5,000. It is valued a year before the policy years, so their totals differ.",
            "Tables II, III, V and VI cannot be rebuilt from what is printed.",
        ],
    )
    _inputs(book)
    for plan in PLANS:
        _claims(book, plan)
    _savings(book)
    _sizes(book)
    _policy_years(book)
    _layer_workings(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="What to price. The claims are on Plan A and Plan B.")
    sheet.lines(
        "Each plan's deductible",
        2,
        [Input("deductible", "Deductible", WHOLE, above(0), note="A band's top", optional=True)],
        header=[*PLANS.values()],
    )
    sheet.fields(
        "Small claims", [Input("small_claim_limit", "Largest small claim", WHOLE, above(0), note="A band's top")]
    )
    sheet.table(
        "Layers",
        LAYERS,
        [
            Input("layer_deductible", "Deductible", WHOLE, at_least(0), value=[25, 100, 125, 500, 0, 100]),
            Input(
                "layer_limit", "Limit", WHOLE, above(0), note="if any", value=[*[None] * 4, 1000, 2500], optional=True
            ),
        ],
        room=True,
    )
    book.check(
        "Inputs: the plans' deductibles and the largest small claim are tops of bands",
        "SUMPRODUCT(COUNTIF(size_band_top,deductible))+COUNTIF(size_band_top,small_claim_limit)=COUNT(deductible)+1",
        "Inputs: a plan's deductible and the largest small claim must be tops of bands. For other amounts use Layers",
    )


def _claims(book: Template, plan: str) -> None:
    title, second = PLANS[plan], plan == "master"
    groups = Input(f"{plan}_groups", "Groups", TEXT, ANY_TEXT, value=GROUPS, optional=True)

    def block(kind: str, label: str, headers: Input | Calc) -> Input:
        return Input(
            f"{plan}_claim_{kind}",
            label,
            WHOLE,
            at_least(0),
            width=len(GROUPS),
            headers=headers,
            total="sum",
            total_name=f"{plan}_total_{kind}",
            optional=second,
        )

    tops: Entry = (
        Calc("second_band_top", "Top of band", WHOLE, "{size_band_top}", key="size_band_top")
        if second
        else Input("size_band_top", "Top of band", WHOLE, above(0), rising=True)
    )
    same_groups = Calc(f"{plan}_amount_groups", "", GENERAL, f'{{{plan}_groups}}&""')
    book.sheet(title, f"{title}: claims by size", "Table VII of the paper.").table(
        "Claims and incurred amounts",
        BANDS,
        [tops, block("count", "Number of claims", groups), block("amount", "Amount", same_groups)],
        room=True,
        gaps=second,
    )
    book.check(
        f"{title}: each count has its amount and its band",
        f'SUMPRODUCT((({plan}_claim_count>0)<>({plan}_claim_amount>0))+({plan}_claim_count>0)*(size_band_top=""))=0',
        f"{title}: a number of claims has no amount, an amount has no claims, or they have no band",
    )


def _sizes(book: Template) -> None:
    columns: list[Entry] = []
    for plan, title in PLANS.items():
        claims, amount, saving = (f"{{{plan}_{item}}}" for item in ("claims", "amount", "saving"))
        limited = f"DIST_LEV(band_top,DIST_EMPIRICAL({plan}_band_mean,{plan}_claims))"
        columns += [
            Calc(f"{plan}_claims", "Claims", WHOLE, f"SUM({{{plan}_claim_count[0,:]}})", note=title, total="sum"),
            Calc(f"{plan}_amount", "Amount", WHOLE, f"SUM({{{plan}_claim_amount[0,:]}})", note=title, total="sum"),
            Calc(
                f"{plan}_band_mean",
                "Mean claim",
                decimals(2),
                f'IF({claims}=0,"",{amount}/{claims})',
                note=title,
                total=f'IF({plan}_claims_total=0,"",{plan}_amount_total/{plan}_claims_total)',
                total_name=f"{plan}_mean",
            ),
            Calc(
                f"{plan}_saving",
                "Saving",
                percent(1),
                f'IF({plan}_mean="","",IF(band_top="","",{limited}/{plan}_mean))',
                note=title,
                spill=True,
            ),
            Calc(
                f"{plan}_rise",
                "Rise in saving",
                percent(1),
                f"{saving}-{{{plan}_saving[-1]}}",
                first=saving,
                note=title,
                key=f"{plan}_saving",
            ),
        ]
        book.check(
            f"{title}: each band's mean claim lies within the band",
            f'SUMPRODUCT(({plan}_band_mean<>"")*(({plan}_band_mean>band_top)+({plan}_band_mean<band_bottom)))=0',
            f"{title}: a band's amount over its claims lies outside the band. Are the rows aligned?",
        )
    book.sheet(
        "Sizes", "Claims by size, with the groups pooled", "The saving is from a deductible at the band's top."
    ).table(
        "By size band",
        BANDS,
        [
            Calc("band_bottom", "Above", WHOLE, "{size_band_top[-1]}", first="0"),
            Calc("band_top", "Up to", WHOLE, "{size_band_top}"),
            *columns,
        ],
        key="size_band_top",
    )


def _savings(book: Template) -> None:
    def by_plan(name: str, label: str, format: str, formula: str, strong: bool = False) -> Calc:
        first, last = (formula.replace("PLAN", plan) for plan in PLANS)
        return Calc(name, label, format, last, first=first, strong=strong)

    small = 'MMULT(TRANSPOSE(--(size_band_top<=small_claim_limit)),IF(PLAN_claim_count="",0,PLAN_claim_count))'
    shares = f'IF(PLAN_total_count>0,{small}/PLAN_total_count,"")'
    sheet = book.sheet(
        "Savings",
        "Savings from deductibles and limits",
        "Sections 7 and 8 of the paper. Unless a layer ends at bands' tops, its cost is known only within bounds.",
    )
    sheet.table(
        "Each plan",
        len(PLANS),
        [
            Labels("plan", "Plan", TEXT, [*PLANS.values()]),
            by_plan("plan_mean", "Mean claim", decimals(2), "PLAN_mean"),
            Calc("plan_deductible", "Deductible", WHOLE, 'IF({deductible}="","",{deductible})'),
            by_plan(
                "deductible_saving",
                "Saving",
                percent(1),
                'IF({deductible}="","",INDEX(PLAN_saving,MATCH({deductible},band_top,0)))',
                strong=True,
            ),
            by_plan("fewest_small", "Small claims, lowest group", percent(1), f"MIN({shares})"),
            by_plan("most_small", "Small claims, highest group", percent(1), f"MAX({shares})"),
        ],
        key="plan_mean",
    )
    book.define("small_claim_share_range", "fewest_small", "most_small")

    sheet.table(
        "Each layer's share of the full cost",
        LAYERS,
        [
            Calc("layer_start", "From", WHOLE, "MIN({layer_deductible},MAX(band_top))"),
            Calc(
                "layer_end",
                "To",
                WHOLE,
                'IF({layer_limit}="",MAX(band_top),MIN({layer_deductible}+{layer_limit},MAX(band_top)))',
            ),
            *(bound for plan in PLANS for bound in _layer_bounds(plan)),
        ],
        key="layer_deductible",
    )
    series = [line(f"{plan}_saving", title) for plan, title in PLANS.items()]
    sheet.chart(
        "The saving from a deductible", "band_top", series, "Deductible", "Share of cost saved", log_x=True, y_max=1
    )


def _layer_workings(book: Template) -> None:
    book.sheet("Workings", "Where each layer lies among the bands", "For the bounds on Savings.").table(
        "By layer",
        LAYERS,
        [
            Calc("layer_width", "Width", WHOLE, "{layer_end}-{layer_start}"),
            *_place_in_bands("start", "From"),
            *_place_in_bands("end", "To"),
        ],
        key="layer_deductible",
    )


def _layer_bounds(plan: str) -> list[Calc]:
    def most_saved(end: str) -> str:
        return f"DIST_LEV({{layer_{end}}},DIST_EMPIRICAL({plan}_band_mean,{plan}_claims))/{plan}_mean"

    def least_saved(end: str) -> str:
        return f"(INDEX({plan}_saving,{{{end}_band}})-{{{end}_short}}*INDEX({plan}_rise,{{{end}_band}}))"

    def if_filled(bands: str) -> str:
        """The cost if the claims in these bands fill the layer, and no other reaches it. It bounds a narrow layer."""
        return f"{{layer_width}}*SUMIF({bands},{plan}_claims)/{plan}_amount_total"

    beyond, reaching = 'band_bottom,">="&{layer_end}', 'band_top,">"&{layer_start}'
    costs = {
        "least": f"MAX({least_saved('end')}-{most_saved('start')},{if_filled(beyond)})",
        "most": f"MIN({most_saved('end')}-{least_saved('start')},{if_filled(reaching)})",
    }
    return [
        Calc(
            f"{plan}_{bound}_cost",
            f"Cost, at {bound}",
            percent(2),
            f'IF({plan}_mean="","",{cost})',
            note=PLANS[plan],
            strong=True,
        )
        for bound, cost in costs.items()
    ]


def _place_in_bands(end: str, label: str) -> list[Calc]:
    """The band in which one end of a layer lies, and the share of that band that is above it."""
    top, bottom = (f"INDEX(band_{side},{{{end}_band}})" for side in ("top", "bottom"))
    return [
        Calc(f"{end}_band", "Band", PLAIN, f"MATCH({{layer_{end}}},band_bottom,1)", note=f"of {label}"),
        Calc(
            f"{end}_short",
            "Part of band",
            percent(0),
            f"({top}-{{layer_{end}}})/({top}-{bottom})",
            note=f"above {label}",
        ),
    ]


def _policy_years(book: Template) -> None:
    sheet = book.sheet(
        "Policy years", "Experience by policy year", "Table I of the paper, and the paid shares of Section 2."
    )
    for plan, title in PLANS.items():
        premium, incurred, paid = f"{{{plan}_premium}}", f"{{{plan}_incurred}}", f"{{{plan}_losses[0,$1]}}"
        years = range(FIRST_YEAR[plan], 1961)
        sheet.table(
            title,
            YEARS,
            [
                Input(f"{plan}_year", "Policy year", PLAIN, whole(1), value=years, optional=True),
                Input(f"{plan}_premium", "Premium", WHOLE, above(0), note="earned", optional=True),
                Input(
                    f"{plan}_losses",
                    "Losses",
                    WHOLE,
                    at_least(0),
                    width=3,
                    headers=["Paid", "Outstanding", "Unreported"],
                    optional=True,
                ),
                Calc(f"{plan}_incurred", "Incurred", WHOLE, f"SUM({{{plan}_losses[0,:]}})"),
                Calc(f"{plan}_loss_ratio", "Loss ratio", percent(1), f"{incurred}/{premium}"),
                Calc(f"{plan}_paid_share", "Paid share", percent(1), f'IF({incurred}=0,"",{paid}/{incurred})'),
            ],
            key=f"{plan}_premium",
            room=True,
        )
        book.check(
            f"Policy years, {title}: each year has premium and paid losses",
            f'SUMPRODUCT(--(({plan}_premium="")<>({{{plan}_losses[:,$1]}}="")))=0',
            f"Policy years, {title}: a row is half filled",
        )
