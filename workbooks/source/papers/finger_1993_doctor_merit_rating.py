"""Finger (1993): claim-free discounts, surcharges, group credits and their off-balance."""

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Input,
    Labels,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    line,
    percent,
    whole,
)
from workbooks.source.papers.finger_1993_estimates import RATIO, SHARE, add_estimates

NAME = "1993-finger-doctor-merit-rating"
YEARS, GROUP_SIZES, BANDS = 10, 20, 12
PARTS = {1: "more homogeneous", 2: "less homogeneous"}


def build() -> Template:
    book = Template(
        NAME,
        title="Merit rating for doctors",
        job="Size claim-free discounts, surcharges and group credits, and find the rate change that pays for them",
        topic="Credibility and experience rating",
        method=[
            "The structure variance, beta, measures how much true frequencies differ within a class. With E expected "
            "claims the credibility is Z = E / (E + 1 / beta), and Z is also the claim-free discount.",
            "Change over time (delta) and differences within a group (gamma) lower the credibility of a large group. "
            "Discounts that no surcharges offset must be paid for by a higher manual rate.",
        ],
        use=[
            "Put one class's claim counts for two periods on Counts, and each class's figures on Classes. Read the "
            "estimates of beta on Estimates and By class, and select one on Inputs. It does not follow them.",
            "Discounts and Groups give the credits. Put the plan that you adopt on Off-balance.",
        ],
        caveats=[
            "Exhibit 7, Part 1 was worked with K = 2.5 for a mixed group, though its footnote and the theory say 2. "
            "Groups shows both.",
            "Figure 2's data is lost, so it is drawn from Exhibit 2. Exhibit 6 and the pooled estimates rest on data "
            "that is not published, and are left out. The rated group and the adopted plan are invented.",
        ],
    )
    _inputs(book)
    add_estimates(book)
    _discounts(book)
    _groups(book)
    _off_balance(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The selections. The other data is on Counts, Classes and Off-balance.")
    sheet.fields(
        "Claim-free discounts",
        [
            Input("plan_beta", "Structure variance, beta", RATIO, at_least(0)),
            Input("plan_delta", "Variance over time, delta", RATIO, at_least(0), value=0),
            Input("plan_years", "Years that count", PLAIN, whole(1, YEARS), value=5),
            Input("high_frequency", "Frequency, claims-made", RATIO, above(0), note="A year, for each insured"),
            Input("occurrence_frequency", "Frequency, occurrence", RATIO, above(0)),
            Input("low_frequency", "Frequency, a low-rated class", RATIO, above(0)),
            Input("low_frequency_years", "Its claim-free years", PLAIN, whole(1)),
        ],
    )
    sheet.lines(
        "Groups",
        len(PARTS),
        [
            Input("group_beta", "Between groups, beta", RATIO, above(0)),
            Input("group_delta", "Over time, delta", RATIO, at_least(0)),
            Input("group_gamma", "Within a group, gamma", RATIO, at_least(0)),
            Input("group_heterogeneity_k", "K for a mixed group", RATIO, above(0), note="In theory 1 / (beta + delta)"),
        ],
        header=[f"Part {part}" for part in PARTS],
    )
    book.check(
        "Inputs: gamma leaves a mixed group's credibility between 0 and 1",
        "AND(group_gamma<=group_beta+group_delta,group_gamma<=1,group_gamma<=group_heterogeneity_k*(group_beta+group_delta))",
        "Inputs: gamma is too large. It must not exceed beta + delta, or 1, or K (beta + delta)",
    )
    sheet.fields(
        "A group to rate (invented)",
        [
            Input("rated_expected", "Expected claims", decimals(2), above(0), value=6.4),
            Input("rated_claims", "Actual claims", WHOLE, whole(), value=3),
        ],
    )
    pattern = Input("reporting_pattern", "Share reported", SHARE, FRACTION, note="in that year")
    years = Labels("report_year", "Year", PLAIN, range(1, YEARS + 1))
    sheet.table("Reporting of occurrences", YEARS, [years, pattern], room=True, gaps=False)
    sheet.note("No more claims are taken to be reported after the last year that is given.")
    book.check(
        "Inputs: the shares reported add to 1 at most",
        "ROUND(SUM(reporting_pattern),9)<=1",
        "Inputs: the shares reported add to more than 1. Give each year's own share, not the cumulative one",
    )


def _discounts(book: Template) -> None:
    def schedule(name: str, title: str, reported: str, *before: Calc) -> None:
        columns = [
            Calc(f"{name}_discount", "Discount", SHARE, strong=True),
            Calc(f"{name}_surcharge", "Surcharge", SHARE, note="per claim"),
            Calc(f"{name}_expected", "Expected", RATIO, note="claims"),
            Calc(f"{name}_claim_free", "Claim-free", SHARE, note="share"),
        ]
        frequency = name if name.endswith("frequency") else f"{name}_frequency"
        discount, added = f"{{{name}_discount}}", f"{name}_yearly_discount"
        cost = f"1/(1-SUMPRODUCT({{{added}[:0]}},{{{name}_claim_free[:0]}}))-1"
        sheet.table(
            title,
            YEARS,
            [
                Calc(f"{name}_year", "Years", PLAIN, 'IF({report_year}<=plan_years,{report_year},"")'),
                *before,
                Spill(f"XMOD_MERIT_DISCOUNT({name}_year,{frequency},plan_beta,plan_delta{reported})", columns),
                Calc(added, "Discount added", SHARE, f"{discount}-{{{name}_discount[-1]}}", first=discount),
                Calc(f"{name}_rate_increase", "Rate increase", SHARE, cost, note="no surcharges"),
            ],
            key=f"{name}_year",
        )

    sheet = book.sheet("Discounts", "Claim-free discounts and surcharges", "Section 5.")
    low = "INDEX(XMOD_MERIT_DISCOUNT(low_frequency_years,low_frequency,plan_beta,plan_delta),1,1)"
    sheet.fields(
        "The full discount",
        [
            Calc("high_frequency_total_discount", "Claims-made", SHARE, "MAX(high_frequency_discount)", strong=True),
            Calc("occurrence_total_discount", "Occurrence", SHARE, "MAX(occurrence_discount)", strong=True),
            Calc("low_frequency_discount", "The low-rated class", SHARE, low, strong=True),
        ],
    )
    schedule("high_frequency", "Claims-made cover", "")
    reported = Calc("share_reported", "Share reported", SHARE, "SUM({reporting_pattern[:0]})")
    known = Calc("occurrence_reported_frequency", "Reported frequency", RATIO, "occurrence_frequency*{share_reported}")
    schedule("occurrence", "Occurrence cover", ",share_reported", reported, known)
    sheet.note(
        "With surcharges, an insured with n claims pays 1 - discount + n surcharge, and the plan is in balance. With "
        "none, each insured gets the discount for its run of claim-free years, up to that row's; the rate increase "
        "pays for it, if true frequencies follow a gamma distribution."
    )


def _formulas(part: str, expected: str) -> dict[str, str]:
    """A group's credibility by each formula. `part` picks the constants, and `expected` is a cell or a range."""
    beta, delta, gamma, k = (f"{{group_{name}[{part}]}}" for name in ("beta", "delta", "gamma", "heterogeneity_k"))
    mixed = f"({{{expected}}}+{gamma}/({beta}+{delta})*(1-{{{expected}}}))/({{{expected}}}+"
    return {
        "Basic": f"CRED_BUHLMANN({expected},1/({beta}+{delta}))",
        "Shifting": f"CRED_BUHLMANN({expected},1/{beta},0,1+{delta}/{beta})",
        "Mixed, K as given": f"{mixed}{k})",
        "Mixed, K in theory": f"{mixed}1/({beta}+{delta}))",
    }


def _groups(book: Template) -> None:
    sheet = book.sheet("Groups", "Credibility of a group's claim count", "Exhibit 7, with Figures 3 and 4.")
    modifications = [
        Calc(f"rated_modification_{n}", label, RATIO, f"1+{z}*(rated_claims/rated_expected-1)")
        for n, (label, z) in enumerate(_formulas("0", "rated_expected").items(), 1)
    ]
    sheet.lines("The rated group's modification", len(PARTS), modifications, header=[f"Part {part}" for part in PARTS])
    columns = {
        part: [
            Calc(f"part_{part}_formula_{n}", label, SHARE, z, note=f"Part {part}", spill=z.startswith("CRED_"))
            for n, (label, z) in enumerate(_formulas(f"${part}", "group_expected_counts").items(), 1)
        ]
        for part in PARTS
    }
    sizes = Input("group_expected_counts", "Expected claims", decimals(1), above(0), keep=True)
    sheet.table("Credibility", GROUP_SIZES, [sizes, *columns[1], *columns[2]], key=sizes.name, room=True)
    for part, kind in PARTS.items():
        basic, shifting, as_given, in_theory = columns[part]
        book.define(f"exhibit_7_part_{part}", basic.name, as_given.name)
        series = [line(column.name, column.label) for column in (basic, shifting, in_theory)]
        sheet.chart(
            f"Figure {part + 2}. Part {part}: a {kind} group", sizes.name, series, "Expected claims", "Credibility"
        )


def _off_balance(book: Template) -> None:
    sheet = book.sheet("Off-balance", "The rate change that pays for discounts", "Your plan, and Exhibit 1.")
    results = [
        Calc("plan_off_balance", "Off-balance", SHARE),
        Calc("plan_rate_factor", "Rate factor", RATIO, strong=True),
    ]
    sheet.table("The adopted plan's cost", 1, [Spill("XMOD_OFF_BALANCE(band_modification,band_premium)", results)])
    bands = ["Claim-free", "One claim", "More claims"]
    sheet.table(
        "The plan, at manual rates (invented)",
        BANDS,
        [
            Input("band_name", "Insureds", TEXT, ANY_TEXT, value=bands),
            Input("band_modification", "Modification", RATIO, above(0), value=[0.8, 1, 1.25]),
            Input("band_premium", "Premium", WHOLE, at_least(0), value=[6_400_000, 2_560_000, 1_040_000]),
        ],
        room=True,
    )
    discounts = Input("discount_sizes", "Discounts", percent(0), at_least(0, 0.99), keep=True)
    increase = "1/(1-{claim_free_shares}*{discount_sizes})-1"
    sheet.table(
        "Exhibit 1. The manual rate increase for one discount",
        9,
        [
            Input("claim_free_shares", "Claim-free", percent(0), FRACTION, keep=True),
            Calc("exhibit_1_rate_increase", "Discount", SHARE, increase, width=5, headers=discounts),
        ],
    )
    sheet = book.sheet("Oversized discount", subtitle="Section 5. A larger discount gives the claim-free little more.")
    sheet.fields("The class", [Input("example_claim_free_share", "Share claim-free", SHARE, FRACTION, keep=True)])
    sheet.lines(
        "Rates over the average cost",
        2,
        [
            Input("example_discounts", "Discount", SHARE, at_least(0, 0.99), keep=True),
            Calc("example_off_balance", "Off-balance", SHARE, "example_claim_free_share*{example_discounts}"),
            Calc("example_manual_rate", "Manual rate", decimals(4), "1/(1-{example_off_balance})"),
            Calc(
                "example_claim_free_rate",
                "Claim-free rate",
                decimals(4),
                "{example_manual_rate}*(1-{example_discounts})",
            ),
        ],
        header=["As given", "Optimal"],
    )
