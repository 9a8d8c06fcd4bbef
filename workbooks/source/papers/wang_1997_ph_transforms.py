"""Wang (1997): proportional hazard loads on layers, increased limits and catastrophe covers."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Entry,
    Input,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
)
from workbooks.source.papers.wang_1997_comparisons import add_comparisons, add_deviation
from workbooks.source.papers.wang_1997_covers import add_covers, loaded

NAME = "1997-wang-ph-transforms"
LAYERS, CHART_STEPS = 15, 40
INDEX, MONEY = decimals(3), decimals(3)
AN_INDEX = above(0, 1)


def build() -> Template:
    book = Template(
        NAME,
        title="Proportional hazard risk loads",
        job="Load layers, increased limits and catastrophe covers with one index, and find the index in a quote",
        topic="Risk loads",
        method=[
            "The expected loss to a layer is the area under the survival function S across it. The premium is the area "
            "under S^r, for an index r up to 1. A lower index loads more, and loads high layers most. Premiums add up "
            "however a cover is cut.",
            "A minimum rate on line w gives (1 - w) times that premium, plus w times the limit.",
        ],
        use=[
            "For layers and limits on a curve, fill Inputs. To use a curve other than the Pareto, type it as "
            "lognormal(mu=9, sigma=2), say. For a catastrophe cover, fill Covers and paste the model's years on Years. "
            "Leave the samples in any part that you do not need.",
            "Enter a quote, net of expenses, to see the index that it implies. Without one, Wang suggests 0.96 to 1 "
            "where there is no doubt about the curve, 0.90 to 0.95 for slight doubt, 0.80 to 0.89 for moderate, 0.50 "
            "to 0.79 for high, and less beyond that.",
        ],
        caveats=[
            "The paper's two lognormal results are too low, as they would be if the integral were cut short. Ours run "
            "to infinity. Example 6's product is a pricing rule, and is not the loaded mean of the aggregate loss.",
            "Simulated years have no tail beyond the largest, so a cover that few years exhaust is underpriced. The "
            "sample years, covers and quotes are invented.",
        ],
    )
    _inputs(book)
    _layers(book)
    _limits(book)
    add_covers(book)
    add_deviation(book, LAYERS)
    add_comparisons(book)
    _figures(book)
    return book


def _severity_inputs(prefix: str) -> list[Entry]:
    return [
        Input(f"{prefix}_pareto_shape", "Pareto shape", decimals(3), above(0)),
        Input(f"{prefix}_pareto_scale", "Pareto scale", WHOLE, above(0)),
        Input(f"{prefix}_other_severity", "Or another distribution", TEXT, ANY_TEXT, value=None, optional=True),
    ]


def _severity(prefix: str) -> Calc:
    pareto = f'DIST("pareto",{prefix}_pareto_shape,{prefix}_pareto_scale)'
    formula = f'IF({prefix}_other_severity="",{pareto},{prefix}_other_severity)'
    return Calc(f"{prefix}_severity", "Size of a claim", TEXT, formula)


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The curves and indices. The layers and limits to price are on Lists.")
    sheet.fields(
        "Layers of one risk",
        [
            Input("claim_probability", "Chance of a claim", percent(1), above(0, 1)),
            *_severity_inputs("layer"),
            Input("layer_limit", "Width of a layer", WHOLE, above(0), note="Unless Lists gives it its own"),
            Input("layer_index", "Index", INDEX, AN_INDEX),
            Divider("With a minimum rate on line"),
            Input("mixture_index", "Index", INDEX, AN_INDEX),
            Input("minimum_rate_on_line", "Minimum rate on line", percent(1), FRACTION),
        ],
    )
    sheet.fields(
        "Increased limits",
        [
            *_severity_inputs("ilf"),
            Input("basic_limit", "Basic limit", WHOLE, above(0)),
            Input("ilf_index", "Index", INDEX, AN_INDEX),
        ],
    )
    sheet.fields(
        "A group cover, with its count and claim size loaded apart",
        [
            Input("poisson_mean", "Expected claims", decimals(2), above(0), note="Poisson"),
            Input("frequency_index", "Index for the count", INDEX, AN_INDEX),
            Input("severity_mean", "Mean claim", WHOLE, above(0), note="Lognormal"),
            Input("severity_cv", "Its coefficient of variation", decimals(2), above(0)),
            Input("severity_index", "Index for the claim size", INDEX, AN_INDEX),
        ],
    )

    sheet = book.sheet("Lists", "Layers and limits to price", "Each list stands apart from the others.")
    sheet.table(
        "Layers",
        LAYERS,
        [
            Input("layer_attachments", "Attachment", WHOLE, at_least(0)),
            Input("layer_own_limits", "Width", WHOLE, above(0), note="if its own", value=[], optional=True),
            Input("layer_quotes", "Quote", MONEY, above(0), note="if any", value=[], optional=True),
        ],
        room=True,
    )
    sheet.table(
        "Limits",
        LAYERS,
        [Input("policy_limits", "Policy limit", WHOLE, above(0), note="rising")],
        room=True,
        beside=True,
    )
    deviation = Input("deviation_attachments", "Attachment", WHOLE, at_least(0), optional=True, keep=True)
    sheet.table("Deviations", LAYERS, [deviation], room=True, beside=True)


def _layers(book: Template) -> None:
    def price(index: str) -> str:
        return loaded("risk_loss", index, "width", "layer_attachments")

    sheet = book.sheet("Layers", "Premiums by layer", "Tables 3 and 5, and the index that each quote implies.")
    sheet.fields(
        "The risk",
        [_severity("layer"), Calc("risk_loss", "Loss to the risk", TEXT, "DIST_MIX(outcome,outcome_chance)")],
    )
    sheet.table(
        "Layers",
        LAYERS,
        [
            Calc("attachment", "Attachment", WHOLE, "{layer_attachments}"),
            Calc("width", "Width", WHOLE, 'IF({layer_own_limits}="",layer_limit,{layer_own_limits})'),
            Calc(
                "table_3_net_premium",
                "Expected loss",
                MONEY,
                "DIST_EXCESS(layer_attachments,risk_loss,width)",
                spill=True,
            ),
            Calc("table_3_risk_adjusted_premium", "Premium", MONEY, price("layer_index"), spill=True, strong=True),
            Calc(
                "table_3_loading",
                "Loading",
                percent(0),
                'IF({table_3_net_premium}=0,"",{table_3_risk_adjusted_premium}/{table_3_net_premium}-1)',
            ),
            Calc("second_premium", "Premium at the second index", MONEY, price("mixture_index"), spill=True),
            Calc(
                "table_5_mixture_premium",
                "With the minimum rate on line",
                MONEY,
                "(1-minimum_rate_on_line)*{second_premium}+minimum_rate_on_line*{width}",
                strong=True,
            ),
            Calc(
                "quoted_index",
                "Index in the quote",
                INDEX,
                'RISKLOAD_IMPLIED_PARAMETER(risk_loss,"ph",layer_quotes,width,layer_attachments)',
                spill=True,
            ),
        ],
        key="layer_attachments",
    )
    book.check(
        "Lists: each quote is below its layer's width",
        'SUMPRODUCT((layer_quotes<>"")*(layer_quotes>=width))=0',
        "Lists: a quote is not below its layer's width, so no index gives it",
    )


def _limits(book: Template) -> None:
    sheet = book.sheet("Limits", "Increased limit factors", "Example 6 and Table 4.")
    claim = 'DIST_FROM_MOMENTS("lognormal",severity_mean,severity_cv)'
    sheet.fields(
        "A group cover",
        [
            Calc(
                "example_6_frequency",
                "Loaded count",
                decimals(3),
                'RISKLOAD_DISTORTION(DIST("poisson",poisson_mean),"ph",frequency_index)',
            ),
            Calc("example_6_severity", "Loaded claim size", WHOLE, f'RISKLOAD_DISTORTION({claim},"ph",severity_index)'),
            Calc("example_6_premium", "Premium", WHOLE, "example_6_frequency*example_6_severity", strong=True),
        ],
    )
    sheet.fields(
        "At the basic limit",
        [
            _severity("ilf"),
            Calc("basic_expected_loss", "Expected loss", WHOLE, "DIST_LEV(basic_limit,ilf_severity)"),
            Calc(
                "basic_premium", "With the risk load", WHOLE, 'RISKLOAD_LAYER(ilf_severity,"ph",ilf_index,basic_limit)'
            ),
        ],
    )
    sheet.table(
        "For each claim",
        LAYERS,
        [
            Calc("limit", "Policy limit", WHOLE, "{policy_limits}"),
            Calc("table_4_expected_loss", "Expected loss", WHOLE, "DIST_LEV(policy_limits,ilf_severity)", spill=True),
            Calc(
                "table_4_ilf_without_load",
                "Factor without risk load",
                decimals(2),
                "{table_4_expected_loss}/basic_expected_loss",
            ),
            Calc(
                "limit_premium",
                "Loss with risk load",
                WHOLE,
                loaded("ilf_severity", "ilf_index", "policy_limits"),
                spill=True,
            ),
            Calc("table_4_risk_load", "Risk load", WHOLE, "{limit_premium}-{table_4_expected_loss}"),
            Calc(
                "table_4_ilf_with_load",
                "Factor with risk load",
                decimals(2),
                "{limit_premium}/basic_premium",
                strong=True,
            ),
        ],
        key="policy_limits",
    )


def _figures(book: Template) -> None:
    sheet = book.sheet(
        "Figures", subtitle="Figures 1 and 2 of the paper, for the second layer of the list, and Table 4's factors."
    )
    curves = [
        line("curve_survival", "Best estimate"),
        line("curve_transformed", "Transformed"),
        line("edge_height", "The layer", x="edge_amount"),
    ]
    sheet.chart(
        "The risk load is the area between the curves", "curve_amount", curves, "Loss", "Chance of a larger loss"
    )
    factors = [line("table_4_ilf_without_load", "Without risk load"), line("table_4_ilf_with_load", "With risk load")]
    sheet.chart("Increased limit factors", "limit", factors, "Policy limit", "Factor")

    sheet = book.sheet("Workings", subtitle="The two outcomes for the risk, and the points of the first figure.")
    sheet.table(
        "The risk",
        2,
        [
            Calc("outcome_chance", "Chance", percent(1), "claim_probability", first="1-claim_probability"),
            Calc("outcome", "Loss", TEXT, "layer_severity", first='"table(0: 1)"'),
        ],
    )
    row = "MATCH(SMALL(layer_attachments,MIN(2,COUNT(layer_attachments))),layer_attachments,0)"
    sheet.fields("The layer drawn", [Calc("drawn_row", "Row of the list", PLAIN, row)])
    sheet.table(
        "Its outline",
        4,
        [
            Calc("edge_amount", "Loss", WHOLE, "INDEX(attachment,drawn_row)+({i}>2)*INDEX(width,drawn_row)"),
            Calc(
                "edge_height", "Height", percent(1), "DIST_SF({edge_amount},risk_loss)^layer_index", first="0", last="0"
            ),
        ],
    )
    sheet.table(
        "The curves",
        CHART_STEPS + 1,
        [
            Calc("curve_amount", "Loss", WHOLE, f"2*MAX(edge_amount)*({{i}}-1)/{CHART_STEPS}"),
            Calc("curve_survival", "Best estimate", percent(1), "DIST_SF(curve_amount,risk_loss)", spill=True),
            Calc("curve_transformed", "Transformed", percent(1), "{curve_survival}^layer_index"),
        ],
    )
