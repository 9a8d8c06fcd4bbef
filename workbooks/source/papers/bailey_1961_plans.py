"""The sheets of the template for Bailey (1961) that set three practical plans against his standard."""

from workbooks.source.kit import GENERAL, PLAIN, WHOLE, Calc, Labels, Template, decimals, line

SIZES, SAMPLES = 300, 10
RISKS = range(1, 5)
BASES = {1: "equal average", 2: "least error"}
MEAN = decimals(1)


def add_plans(book: Template) -> None:
    _multi_split(book)
    _comparisons(book)
    _averages(book)


def primary_values(prefix: str, losses: str) -> list[Calc]:
    """A column of the standard for each specimen risk."""

    def column(risk: int) -> Calc:
        formula = f"XMOD_PRIMARY_VALUE({losses},{{expected_claims[${risk}]}},severity,credibility_k)"
        return Calc(f"{prefix}_{risk}", f"Risk {risk}", MEAN, formula, note="primary value", spill=True)

    return [column(risk) for risk in RISKS]


def _primary(losses: str, limited: str, limit: str) -> str:
    """Each loss's primary part, which above the split point the plan rounds to a dollar."""
    primary = f"INDEX(XMOD_SPLIT({losses},wc_split_point,{limit},wc_primary_constant),0,1)"
    return f'IF({losses}="","",IF({limited}>wc_split_point,ROUND({primary},0),{limited}))'


def _split(prefix: str, losses: str) -> list[Calc]:
    """Each loss within the accident limit, and its primary part."""
    primary = _primary(losses, f"{prefix}_limited", "wc_accident_limit")
    return [
        Calc(f"{prefix}_limited", "Within the accident limit", WHOLE, f"MIN({{{losses}}},wc_accident_limit)"),
        Calc(f"{prefix}_primary", "Primary part", WHOLE, primary, spill=True),
    ]


def _added(basis: str, risk: str, primary: str, loss: str) -> str:
    """What the multi-split plan adds for a loss, with the weight and credibility in row `risk` of Multi-split."""
    return f"{{{basis}_credibility[{risk}]}}*({primary}+{{{basis}_weight[{risk}]}}*({loss}-{primary}))"


def _multi_split(book: Template) -> None:
    def credibilities(basis: str, expected: str, note: str) -> list[Calc]:
        weight = f"MEDIAN(0,1,({expected}-wc_weight_start)/(wc_self_rating_point-wc_weight_start))"
        credibility = f"{expected}/({expected}+(1-{{{basis}_weight}})*wc_ballast)"
        return [
            Calc(f"{basis}_weight", "W", decimals(3), weight, note=note),
            Calc(f"{basis}_credibility", "Primary Z", decimals(3), credibility, note=note),
        ]

    sheet = book.sheet("Multi-split", "The multi-split plan", "What a loss adds to a risk's adjusted losses.")
    sheet.table(
        "Weights and credibilities",
        len(RISKS),
        [
            Labels("weighted_risk", "Risk", PLAIN, RISKS),
            *credibilities("own", "{wc_expected_losses}", "own size"),
            *(
                c
                for n, note in BASES.items()
                for c in credibilities(f"basis_{n}", f"{{compare_wc_expected[0,${n}]}}", note)
            ),
        ],
    )
    addition = Calc(
        "wc_addition",
        "Addition, at each risk's own size",
        MEAN,
        _added("own", "j", "{sample_primary}", "{sample_limited}"),
        width=len(RISKS),
        headers=[f"Risk {risk}" for risk in RISKS],
        total=_added("own", "j", "free_primary_total", "average_claim"),
        total_name="wc_addition_average",
    )
    sheet.table(
        "Additions. The averages have no accident limit, as in the paper",
        SAMPLES,
        [Calc("split_loss", "Loss", WHOLE, "{sample_loss_sizes}"), *_split("sample", "sample_loss_sizes"), addition],
        key="sample_loss_sizes",
        total_label="Average",
    )


def _plans(n: int, risk: str, primary: str, loss: str, within: str) -> dict[str, str]:
    """What each plan adds on basis n. `within` formats a limit as the loss cut to it."""
    full, z, limit = (f"{{compare_{term}[{risk},${n}]}}" for term in ("full_limit", "pa_credibility", "pa_limit"))
    multi_split = _added(f"basis_{n}", risk, primary, loss)
    return {"Multi-split": multi_split, "In full": within.format(full), "Single split": f"{z}*{within.format(limit)}"}


def _comparisons(book: Template) -> None:
    sheet = book.sheet("Comparisons", "Three plans against the standard", "What each loss adds to adjusted losses.")
    for risk in RISKS:
        plans = [
            Calc(f"risk_{risk}_plan_{n}_{k}", label, WHOLE, formula, note=note)
            for n, note in BASES.items()
            for k, (label, formula) in enumerate(
                _plans(n, f"${risk}", "{sample_primary}", "{sample_limited}", "MIN({{loss}},{})").items()
            )
        ]
        standard = Calc(f"risk_{risk}_standard", "Standard", WHOLE, f"{{primary_{risk}}}", strong=True)
        columns = [Calc(f"risk_{risk}_loss", "Loss", WHOLE, "{loss}"), standard, *plans]
        sheet.table(f"Risk {risk}", SAMPLES, columns, key="sample_loss_sizes")
        book.define(f"comparison_{risk}_addition", plans[0].name, plans[-1].name)
        series = [line(item.name, item.label) for item in (standard, *plans[:3])]
        title = f"Risk {risk}, with the plans of equal average"
        sheet.chart(title, "loss", series, "Loss", "Addition", log_x=True, log_y=True, y_format=GENERAL)


def _averages(book: Template) -> None:
    def table(title: str, name: str, around: str, primary: str, loss: str, plans: int) -> None:
        columns = [
            Calc(
                f"{name}_{n}_{k}",
                label,
                decimals(2),
                f'SUM(IF(size="",0,size_share*{around.format(added)}))',
                note=note,
            )
            for n, note in BASES.items()
            for k, (label, added) in enumerate(_plans(n, "0", primary, loss, "IF(size<{0},size,{0})").items())
            if k < plans
        ]
        standard = Calc(
            f"{name}_standard", "Standard", decimals(2), "{primary_loss_average[i]}", note="average", strong=True
        )
        target = [] if around == error else [standard]
        sheet.table(title, len(RISKS), [Labels(f"{name}_risk", "Risk", PLAIN, RISKS), *target, *columns])
        book.define(name, columns[0].name, columns[-1].name)

    sheet = book.sheet(
        "Averages", "How well each plan fits", "Over all claims, against the standard for the same risk."
    )
    error = "ABS({}-{{size_standard[:,i]}})"
    table("Average addition, as in the paper", "comparison_average", "{}", "free_primary", "size", 3)
    table("Average error, as in the paper", "comparison_average_error", error, "free_primary", "size", 3)
    table("Average addition, with the accident limit", "limited_average", "{}", "size_primary", "size_limited", 1)
    table("Average error, with the accident limit", "limited_error", error, "size_primary", "size_limited", 1)

    free = _primary("size", "size", "")
    share, mean = "{claim_survival}-SUM({claim_survival[1]})", "SUMPRODUCT(size_share,free_primary)"
    book.sheet(
        "Workings", "Each size of claim", "The first two columns are the severity that the functions read."
    ).table(
        "Multi-split parts and primary values",
        SIZES,
        [
            Calc("size", "Claim", WHOLE, "{loss_size_grid}"),
            Calc("size_share", "Share of claims", decimals(6), share, last="{claim_survival}"),
            *_split("size", "size"),
            Calc("free_primary", "Primary part", WHOLE, free, note="no limit", spill=True, total=mean),
            *primary_values("size_standard", "size"),
        ],
        key="loss_size_grid",
        total_label="Average",
    )
    book.define("severity", "size", "size_share")
    book.define("size_standard", "size_standard_1", "size_standard_4")
