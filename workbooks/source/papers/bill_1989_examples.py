"""Bill's own examples, and his table of the portion of a rate change that is earned."""

from workbooks.source.kit import GENERAL, Calc, Divider, Input, Template, above, decimals, percent

TABLE_ROWS = 12


def add_examples(book: Template) -> None:
    _paper_inputs(book)
    _portions(book)


def _paper_inputs(book: Template) -> None:
    def months(name: str, label: str) -> Input:
        return Input(name, label, GENERAL, note="Months after the period starts", keep=True)

    sheet = book.sheet("Paper inputs", "Bill's examples", "These feed Portions only.")
    sheet.fields(
        "Examples",
        [
            Divider("A short period"),
            months("example_change_months", "Date of the change"),
            Input("example_term", "Policy term", GENERAL, above(0), note="Years", keep=True),
            Input("example_evaluation_months", "Period", GENERAL, above(0), note="Months", keep=True),
            Divider("Growing exposure, with the table's first term"),
            months("growth_example_change_months", "Date of the change"),
            Input("growth_example_rate", "Growth", percent(1), above(-1), note="A year", keep=True),
            Input("evaluation_years", "Period", GENERAL, above(0), note="Years; the table's too", keep=True),
        ],
    )
    terms = Input("policy_terms", "Years", GENERAL, above(0), keep=True)
    sheet.lines("The table's terms", 2, [terms], header=["First", "Second"])
    growth = Input("growth_rates", "A year", percent(1), above(-1), keep=True)
    sheet.lines("The table's rates of growth", 3, [growth], header=["First", "Second", "Third"])
    for block, term in (("annual", "First"), ("semiannual", "Second")):
        changes = Input(f"{block}_change_months", "Change, in months", GENERAL, keep=True)
        sheet.table(f"{term} term", TABLE_ROWS, [changes], room=True, beside=term == "Second")


def _portions(book: Template) -> None:
    sheet = book.sheet("Portions", "Portion of a rate change earned", "The paper's two examples and its table.")
    short = "ONLEVEL_PORTION(example_change_months,example_evaluation_months,12*example_term)"
    growing = "growth_example_change_months,12*evaluation_years,12*{policy_terms[$1]},growth_example_rate"
    sheet.fields(
        "Examples",
        [
            Calc("example_portion_earned", "A short period", decimals(6), short),
            Calc("growth_example_portion_earned", "Growing exposure", decimals(3), f"ONLEVEL_PORTION({growing})"),
        ],
    )
    for position, block in enumerate(("annual", "semiannual"), 1):
        changes = f"{block}_change_months"
        growth = Calc(f"{block}_growth", "", percent(0), "{growth_rates[j-1]}", first="0")
        term = f"{{policy_terms[${position}]}}"
        sheet.table(
            f"The {('first', 'second')[position - 1]} term, {block} in the paper",
            TABLE_ROWS,
            [
                Calc(f"{block}_months", "Change", GENERAL, f"{{{changes}}}", note="months"),
                Calc(
                    f"{block}_portion_earned",
                    "Growth in exposure",
                    decimals(3),
                    f"ONLEVEL_PORTION({changes},12*evaluation_years,12*{term},{growth.name})",
                    width=4,
                    headers=growth,
                    spill=True,
                ),
            ],
            key=changes,
            beside=position == 2,
        )
