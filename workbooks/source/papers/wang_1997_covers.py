"""The sheets of Wang's template that price catastrophe covers on simulated years."""

from workbooks.source.kit import (
    FRACTION,
    WHOLE,
    Calc,
    Input,
    Template,
    above,
    at_least,
    decimals,
    percent,
    whole,
)

COVERS, YEARS = 10, 10_000
# Of 500 invented years, 100 lie on a Pareto curve and the others have no loss.
INVENTED_LOSSES = [round(4e6 * ((rank / 101) ** -0.7 - 1), -3) for rank in range(1, 101)] + [0] * 400


def loaded(dist: str, index: str, limits: str, attachments: str = "0") -> str:
    """The premiums of a list of layers. A row with no limit gets no index, or it would be priced as unlimited."""
    return f'RISKLOAD_LAYER({dist},"ph",IF({limits}="","",{index}),{limits},{attachments})'


def add_covers(book: Template) -> None:
    sheet = book.sheet("Covers", "Catastrophe covers", "Section 2.4: the same load on a model's simulated years.")
    years = len(INVENTED_LOSSES)
    sheet.fields(
        "Basis",
        [
            Input("cover_index", "Index", decimals(3), above(0, 1), value=0.8),
            Input("cover_minimum_rate", "Minimum rate on line", percent(1), FRACTION, value=0.01),
            Input("years_simulated", "Years simulated", WHOLE, whole(1), value=years, note="To check the list"),
        ],
    )
    sheet.table(
        "Covers",
        COVERS,
        [
            Input("cover_limits", "Limit", WHOLE, above(0), value=[5e6, 10e6, 20e6, 40e6]),
            Input("cover_attachments", "Attachment", WHOLE, at_least(0), value=[5e6, 10e6, 20e6, 40e6]),
            Input("cover_quotes", "Quote", WHOLE, above(0), note="if any", value=[450e3, 600e3], optional=True),
        ],
        room=True,
    )
    exhausting = "SUMPRODUCT(--(year_losses>={cover_attachment}+{cover_limit}))"
    expected = "DIST_EXCESS(cover_attachments,DIST_EMPIRICAL(year_losses),cover_limits)"
    price = loaded("DIST_EMPIRICAL(year_losses)", "cover_index", "cover_limits", "cover_attachments")
    premium = "(1-cover_minimum_rate)*{cover_loaded_loss}+cover_minimum_rate*{cover_limit}"
    implied = 'RISKLOAD_IMPLIED_PARAMETER(DIST_EMPIRICAL(year_losses),"ph",cover_quotes,cover_limits,cover_attachments)'
    sheet.table(
        "Prices",
        COVERS,
        [
            Calc("cover_limit", "Limit", WHOLE, "{cover_limits}"),
            Calc("cover_attachment", "Attachment", WHOLE, "{cover_attachments}"),
            Calc("exhausting_years", "Years that exhaust it", WHOLE, exhausting),
            Calc("cover_expected_loss", "Expected loss", WHOLE, expected, spill=True, total="sum"),
            Calc("cover_loaded_loss", "With the risk load", WHOLE, price, spill=True, total="sum"),
            Calc("cover_premium", "With the minimum rate on line", WHOLE, premium, total="sum", strong=True),
            Calc("cover_rate_on_line", "Rate on line", percent(2), "{cover_premium}/{cover_limit}"),
            Calc("cover_quoted_index", "Index in the quote", decimals(3), implied, spill=True, note="no minimum"),
        ],
        key="cover_limits",
    )
    subtitle = "The loss to which a cover applies: the year's largest event, or its total. The samples are invented."
    losses = Input("year_losses", "Loss", WHOLE, at_least(0), value=INVENTED_LOSSES, note="0 if none")
    book.sheet("Years", "Simulated years", subtitle).table("Years", YEARS, [losses], room=True)
    book.check(
        "Years: every simulated year is listed",
        "COUNT(year_losses)=years_simulated",
        "Years: the count differs from the years simulated on Covers. List a year with no loss as 0",
    )
