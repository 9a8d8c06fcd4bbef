"""Feldblum (1993): what one more account adds to a portfolio's standard deviation."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    TEXT,
    WHOLE,
    Calc,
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

NAME = "1993-feldblum-risk-loads-reply"
ACCOUNTS = 500
SIZES = [100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000]
TYPES = ["Type A", "Type B"]
INVENTED_ACCOUNTS = {
    "Bakery chain": (40_000, 90_000, None),
    "Haulage fleet": (250_000, 180_000, 0.05),
    "Chemical works": (120_000, 900_000, None),
    "Coastal hotels": (120_000, 900_000, 0.3),
    "Crop cover": (60_000, 150_000, -0.1),
}


def build() -> Template:
    book = Template(
        NAME,
        title="Marginal standard deviation",
        job="Find what each new account adds to a portfolio's standard deviation, and the surplus and load it needs",
        topic="Risk loads",
        method=[
            "An account with standard deviation s joins a portfolio with S. The portfolio's rises by "
            "sqrt(S^2 + s^2 + 2 rho S s) - S, where rho is their correlation.",
            "For a small, independent account that is close to s^2 / (2 S). So accounts rank by their variances, but "
            "the size of the load depends on the portfolio that they join.",
        ],
        use=[
            "Give your portfolio's standard deviation on Inputs and the candidates on Accounts. Read each one's "
            "marginal surplus and risk load on Loads.",
            "Exhibit 1 is the paper's own example. It has its own inputs, and does not affect Loads.",
        ],
        caveats=[
            "Correlation, and the step from standard deviation to surplus and load, go beyond the reply. The accounts, "
            "the portfolio and the surplus terms are invented.",
            "Each account is added to the portfolio alone. The loads do not add up to the load for writing them all.",
            "The reply's corrections to the 1990 paper's tables are not reproduced: the data is in that paper.",
        ],
    )
    _inputs(book)
    _loads(book)
    _exhibit(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The portfolio, and the paper's example. The candidates are on Accounts.")
    sheet.fields(
        "Your portfolio",
        [Input("portfolio_sd", "Standard deviation of its losses", WHOLE, above(0), value=5_000_000, note="A year")],
    )
    sheet.fields(
        "Surplus",
        [
            Input(
                "surplus_multiple",
                "Surplus held",
                decimals(2),
                above(0),
                value=3,
                note="In standard deviations",
                keep=True,
            ),
            Input(
                "surplus_cost",
                "Cost of surplus",
                percent(1),
                FRACTION,
                value=0.08,
                note="Return needed above its own yield",
                keep=True,
            ),
        ],
    )
    sheet.lines(
        "Exhibit 1: the two types of risk",
        2,
        [
            Input("risk_means", "Expected loss", WHOLE, at_least(0), keep=True),
            Input("risk_variances", "Variance", WHOLE, above(0), keep=True),
        ],
        header=TYPES,
    )
    sheet.lines(
        "Exhibit 1: the two portfolios",
        2,
        [Input("portfolio_sizes", "Independent risks of Type A", WHOLE, whole(1), keep=True)],
        header=["First", "Second"],
    )
    losses, sds, correlations = zip(*INVENTED_ACCOUNTS.values(), strict=True)
    book.sheet("Accounts", subtitle="The accounts that you might write. The samples are invented.").table(
        "Candidate accounts",
        ACCOUNTS,
        [
            Input("account_name", "Account", TEXT, ANY_TEXT, value=list(INVENTED_ACCOUNTS)),
            Input("account_loss", "Expected loss", WHOLE, above(0), value=losses),
            Input("account_sd", "Standard deviation", WHOLE, at_least(0), value=sds),
            Input(
                "account_correlation",
                "Correlation with the portfolio",
                decimals(2),
                at_least(-1, 1),
                value=correlations,
                note="blank for 0",
                optional=True,
            ),
        ],
        room=True,
    )


def _loads(book: Template) -> None:
    subtitle = "Each account is added alone. A negative load marks an account that steadies the portfolio."
    book.sheet("Loads", "Marginal surplus and risk loads", subtitle).table(
        "By account",
        ACCOUNTS,
        [
            Calc("account", "Account", TEXT, "{account_name}"),
            Calc("expected_loss", "Expected loss", WHOLE, "{account_loss}", note="(1)"),
            Calc("own_sd", "Own standard deviation", WHOLE, "{account_sd}", note="(2)"),
            Calc(
                "marginal_sd",
                "Marginal standard deviation",
                WHOLE,
                "RISKLOAD_MARGINAL_SD(account_sd,portfolio_sd,account_correlation)",
                note="(3)",
                spill=True,
            ),
            Calc("marginal_surplus", "Marginal surplus", WHOLE, "surplus_multiple*{marginal_sd}", note="(4)"),
            Calc("risk_load", "Risk load", WHOLE, "surplus_cost*{marginal_surplus}", note="(5)", strong=True),
            Calc("load_ratio", "Load to expected loss", percent(1), "{risk_load}/{expected_loss}", note="(5) / (1)"),
        ],
        key="account_sd",
    )


def _exhibit(book: Template) -> None:
    sheet = book.sheet(
        "Exhibit 1", "Marginal standard deviation of a portfolio", "Exhibit 1 and section 1 of the reply."
    )
    sheet.lines(
        "One risk",
        2,
        [Calc("risk_standard_deviations", "Standard deviation", WHOLE, "SQRT({risk_variances})")],
        header=TYPES,
    )

    def measure(name: str, label: str, format: str, with_risk: str, as_is: str = '""') -> Calc:
        sizes = Calc(f"{name}_sizes", "", WHOLE, "{portfolio_sizes}")
        return Calc(name, label, format, with_risk, first=as_is, width=2, headers=sizes)

    losses, variance = "{portfolio_sizes[i]}*{risk_means[$1]}", "{portfolio_sizes[i]}*{risk_variances[$1]}"
    sd, added = (
        "SQRT({exhibit_1_variance})",
        "RISKLOAD_MARGINAL_SD({risk_standard_deviations[j-1]},{exhibit_1_standard_deviation[0,$1]})",
    )
    sheet.lines(
        "A portfolio of so many risks of Type A",
        3,
        [
            measure("exhibit_1_expected_losses", "Expected losses", WHOLE, losses + "+{risk_means[j-1]}", losses),
            measure("exhibit_1_variance", "Variance", WHOLE, variance + "+{risk_variances[j-1]}", variance),
            measure("added_variance", "Marginal variance", WHOLE, "{risk_variances[j-1]}"),
            measure("exhibit_1_standard_deviation", "Standard deviation", decimals(2), sd, sd),
            measure("added_sd", "Marginal standard deviation", decimals(2), added),
            measure("added_ratio", "Over marginal variance", "0.00E+00", "{added_sd}/{added_variance}"),
        ],
        header=["As it is", "Plus one A", "Plus one B"],
    )
    book.define("exhibit_1_marginal_variance", "added_variance[:,$2:$3]")
    book.define("exhibit_1_marginal_std_dev", "added_sd[:,$2:$3]")
    book.define("marginal_std_dev_per_variance", "added_ratio[:,$2:$3]")

    sheet = book.sheet("Portfolio size", "The same risk in portfolios of other sizes", "For the risks of Exhibit 1.")
    by_size = "RISKLOAD_MARGINAL_SD({{risk_standard_deviations[${}]}},size_sd)".format
    sheet.table(
        "Marginal standard deviation",
        len(SIZES),
        [
            Labels("size", "Risks of Type A", WHOLE, SIZES),
            Calc("size_sd", "Portfolio's standard deviation", WHOLE, "SQRT({size}*{risk_variances[$1]})"),
            Calc("size_added_a", "Added by one A", decimals(2), by_size(1), spill=True),
            Calc("size_added_b", "Added by one B", decimals(2), by_size(2), spill=True),
        ],
    )
    series = [line("size_added_a", "One more A"), line("size_added_b", "One more B")]
    sheet.chart(
        "The larger the portfolio, the less a risk adds",
        "size",
        series,
        "Risks in the portfolio",
        "Marginal standard deviation",
        log_x=True,
        log_y=True,
        x_min=SIZES[0],
        y_format=WHOLE,
    )
