"""The sheets of Venter and Gillam's template that hold a state's benefit rules."""

from workbooks.source.kit import (
    FRACTION,
    GENERAL,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Labels,
    Template,
    above,
    at_least,
    decimals,
    percent,
)

AMOUNT = at_least(0)


def add_benefits(book: Template) -> list[Input | Divider]:
    """Each input is named as LIFE_SIMULATED_LOSSES names its term."""

    def rate(name: str, label: str, value: float, note: str = "") -> Input:
        return Input(name, label, percent(2), FRACTION, value=value, note=note)

    def maximum(name: str, label: str, value: float | None = None) -> Input:
        return Input(name, label, WHOLE, above(0), value=value, note="Blank for none", optional=True)

    terms: list[Input | Divider] = [
        Input("average_wage", "State average weekly wage", decimals(2), above(0), value=350),
        Input(
            "wage_load",
            "Load for serious claims",
            decimals(2),
            above(0),
            value=1.3,
            note="They earn more than the average",
        ),
        Divider("Benefit, as a share of the wage"),
        rate("disabled_rate", "Permanent total", 2 / 3),
        rate("spouse_rate", "Spouse", 0.5),
        rate("child_rate", "Each child", 0.1),
        rate("orphan_rate", "First child, if no spouse is paid", 0.35),
        rate("parent_rate", "Each parent", 0.2),
        rate("family_maximum_rate", "Most for a family", 2 / 3),
        Input("weekly_minimum", "Weekly minimum", WHOLE, AMOUNT, value=70),
        maximum("weekly_maximum", "Weekly maximum", 350),
        Input("escalation", "Escalation", percent(2), above(-0.5, 0.5), value=0.05, note="On each anniversary"),
        Divider("When it ends"),
        maximum("fatal_maximum_years", "Most years, for a death"),
        maximum("fatal_maximum_total", "Most in all, for a death"),
        maximum("disabled_maximum_years", "Most years, for a disability"),
        maximum("disabled_maximum_total", "Most in all, for a disability"),
        Input("majority_age", "Age at which a child's benefit ends", PLAIN, AMOUNT, value=18),
        Input(
            "remarriage_award",
            "Award on remarriage",
            decimals(2),
            AMOUNT,
            value=2,
            note="Years of a lone spouse's benefit",
        ),
        Input("parent_age_gap", "Parents are older by", PLAIN, AMOUNT, value=20, note="Years"),
        Divider("Social security offset"),
        rate("offset_rate", "Taken off the benefit", 0.1, "As a share of the wage"),
        Input("offset_from_age", "From age", PLAIN, AMOUNT, value=0),
        maximum("offset_to_age", "To age", 65),
        Divider("Medical"),
        Input("fatal_medical", "Medical and funeral cost of a death", WHOLE, AMOUNT, value=5000),
        Input("medical_pivot_age", "Pivot age", PLAIN, AMOUNT, note="For the cost on Inputs"),
        Input("medical_age_scale", "Years of age that lower its log by 1", decimals(1), above(0)),
        rate("medical_at_once", "Share paid at once", 0.5, "The rest is spread over the life"),
    ]
    book.sheet("Benefits", "Benefit rules", "The sample rules are invented, and are no state's.").fields("Rules", terms)
    book.define("benefit_rules", "average_wage", "medical_at_once")
    return terms


def add_terms(book: Template, terms: list[Input | Divider]) -> None:
    names = [*(term.name if isinstance(term, Input) else None for term in terms), "disabled_medical"]
    formats = [*(str(term.format) if isinstance(term, Input) else GENERAL for term in terms), GENERAL]
    book.sheet("Terms", "The terms", "The benefit rules, under the names that the simulator reads.").table(
        "Names and values",
        len(names),
        [
            Labels("term_name", "Name", TEXT, names),
            Calc("term_value", "Value", formats, 'IF({benefit_rules}="","",{benefit_rules})', last="medical_cost"),
        ],
    )
    book.define("terms", "term_name", "term_value")
