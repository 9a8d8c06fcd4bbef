"""Mahler (1989): choosing a credibility formula and its constant, on a year held out."""

import math
from random import Random

from workbooks.source.kit import (
    ANY_TEXT,
    FRACTION,
    GENERAL,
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
    one_of,
    percent,
    whole,
)

NAME = "1989-mahler-practical-credibility"
CLASSES, SIZES, FORMULAS = 600, 15, 6
LOSS_TYPES = {"serious": "Serious", "non_serious": "Non-serious", "medical": "Medical"}
HELD_OUT = "class_volume,observed_relativity,current_relativity,later_relativity,class_weight"
CANDIDATE = "{formula_method},{formula_power},{formula_i},{formula_j}"
ERROR = decimals(5)


def build() -> Template:
    book = Template(
        NAME,
        title="Credibility in practice",
        job="Choose a credibility formula and its constant by how well they predict a year held out",
        topic="Credibility and experience rating",
        method=[
            "Each class's estimate is Z times its observed relativity plus 1 - Z times its current one. The classical "
            "Z is (E / F)^power, at most 1. Bühlmann's is (E + I) / (J E + K + I). E is the class's volume.",
            "Each formula gets the F or K whose estimates have the least weighted squared error against a later "
            "year. The error is flat near its least, so a round constant does nearly as well.",
        ],
        use=[
            "Put your classes on Classes, with a later year that played no part in the other relativities. Choice "
            "ranks the formulas. Select one on Inputs, and Estimates applies it, with balance and caps.",
            "Where the current relativities alone predict best, a formula's constant is blank, and it gives no "
            "credibility.",
        ],
        caveats=[
            "The paper's class data is not published, so Exhibit 2 cannot be reproduced. The classes here, the "
            "candidates' I and J, and the caps are invented. The territory example is left out for the same reason.",
            "Exhibit 4 prints the classical formulas without their cap at 1. Exhibit 3 applies it, and so do we.",
        ],
    )
    _inputs(book)
    _classes(book)
    _choice(book)
    _estimates(book)
    _standards(book)
    _curves(book)
    return book


def _inputs(book: Template) -> None:
    sheet = book.sheet("Inputs", subtitle="The formulas to try, and your selection. The data is on Classes.")
    names = ["Two-thirds power", "Square root", "Bühlmann", "Mixed risks", "Shifting risks", "Mixed and shifting"]
    methods = ["classical"] * 2 + ["buhlmann"] * 4
    sheet.table(
        "Candidate formulas (Exhibit 4)",
        FORMULAS,
        [
            Labels("formula_number", "Number", PLAIN, range(1, FORMULAS + 1)),
            Input("formula_name", "Name", TEXT, ANY_TEXT, value=names, keep=True),
            Input("formula_method", "Method", TEXT, one_of("classical", "buhlmann"), value=methods, keep=True),
            Input("formula_power", "Power", decimals(3), above(0), value=[2 / 3] + [0.5] * 5, keep=True),
            Input(
                "formula_i",
                "Heterogeneity",
                WHOLE,
                at_least(0),
                value=[0, 0, 0, 100_000, 0, 100_000],
                keep=True,
                note="I",
            ),
            Input(
                "formula_j",
                "Uncertainty",
                decimals(2),
                at_least(1),
                value=[1, 1, 1, 1, 1.25, 1.25],
                keep=True,
                note="J",
            ),
        ],
    )
    sheet.note(
        "For the classical method leave I at 0 and J at 1. For Bühlmann's leave the power at 0.5. I is in the unit "
        "of the classes' volume."
    )
    book.check(
        "Inputs: each candidate sets only its own method's constants",
        'SUM(IF(formula_method="classical",(formula_i<>0)+(formula_j<>1),--(formula_power<>0.5)))=0',
        "Inputs: a classical candidate needs an I of 0 and a J of 1, and a Bühlmann one a power of 0.5",
    )
    blank = "Blank for the best on Choice"
    sheet.fields(
        "Selection",
        [
            Input("selected_formula", "Formula's number", PLAIN, whole(1, FORMULAS), value=1, keep=True),
            Input("selected_constant", "Its F or K", WHOLE, above(0), value=None, optional=True, note=blank),
            Input("max_increase", "Largest rise in a relativity", percent(0), at_least(0), value=0.15, keep=True),
            Input("max_decrease", "Largest fall", percent(0), FRACTION, value=0.15, keep=True),
        ],
    )
    sheet.fields(
        "The paper's mean squared errors",
        [
            Input("class_mse_current", "Classes, current relativities", decimals(4), above(0), keep=True),
            Input("class_mse_credibility", "Classes, with credibility", decimals(4), at_least(0), keep=True),
            Input("territory_mse_observed", "Towns, observed relativities", decimals(4), above(0), keep=True),
            Input("territory_mse_credibility", "Towns, with credibility", decimals(4), at_least(0), keep=True),
        ],
    )


def _invented_classes() -> list[tuple[float, float, float, float, int]]:
    """Volume, observed, current and later relativities, and payroll. Small classes are the noisiest."""
    random, rows = Random(1989), []
    for _ in range(40):
        volume, current = random.lognormvariate(14, 1.2), random.lognormvariate(0, 0.35)
        true, noise = current * random.lognormvariate(0, 0.2), min(300 / math.sqrt(volume), 0.8)
        observed, later = (round(true * random.lognormvariate(-(noise**2) / 2, noise), 3) for _ in range(2))
        rows.append((round(volume, -3), observed, round(current, 3), later, round(volume / current / 20)))
    return rows


def _classes(book: Template) -> None:
    volume, observed, current, later, payroll = zip(*_invented_classes(), strict=True)
    book.sheet("Classes", subtitle="The sample is invented. All three relativities must share one base.").table(
        "Experience, and the year held out",
        CLASSES,
        [
            Input("class_name", "Class", GENERAL, ANY_TEXT, value=range(101, 101 + len(volume))),
            Input("class_volume", "Volume, E", WHOLE, at_least(0), value=volume, note="expected losses"),
            Input("observed_relativity", "Observed relativity", decimals(3), at_least(0), value=observed),
            Input("current_relativity", "Current relativity", decimals(3), above(0), value=current),
            Input("later_relativity", "Later relativity", decimals(3), at_least(0), value=later, note="held out"),
            Input("class_weight", "Weight", WHOLE, at_least(0), value=payroll, note="payroll"),
        ],
        room=True,
    )


def _choice(book: Template) -> None:
    def alone(relativity: str) -> str:
        return f"SUMPRODUCT(class_weight,({relativity}-later_relativity)^2)/SUM(class_weight)"

    error = f'IF({{best_constant}}&""="",current_error,CRED_HOLDOUT_ERROR({{best_constant}},{HELD_OUT},{CANDIDATE}))'
    gain = "IF(current_error=0,0,1-{best_error}/current_error)"
    sheet = book.sheet("Choice", "Choosing a formula", "Weighted mean squared errors on the year held out.")
    sheet.fields(
        "Without credibility",
        [
            Calc("current_error", "Current relativities alone", ERROR, alone("current_relativity")),
            Calc("observed_error", "Observed relativities alone", ERROR, alone("observed_relativity")),
        ],
    )
    sheet.table(
        "Each formula at its best",
        FORMULAS,
        [
            Calc("choice_number", "Number", PLAIN, "{formula_number}"),
            Calc("choice_name", "Name", TEXT, "{formula_name}"),
            Calc("best_constant", "Best F or K", WHOLE, f"INDEX(CRED_HOLDOUT_CONSTANT({HELD_OUT},{CANDIDATE}),1,1)"),
            Calc("best_error", "Error", ERROR, error),
            Calc("error_reduction", "Gain", percent(1), gain, note="over current"),
            Calc("formula_rank", "Rank", PLAIN, "RANK({best_error},best_error,1)", strong=True),
        ],
    )

    constant = 'IF(selected_constant="",INDEX(best_constant,selected_formula),selected_constant)'
    sheet.fields(
        "The selected formula",
        [
            Calc("chosen_method", "Method", TEXT, "INDEX(formula_method,selected_formula)"),
            Calc("chosen_power", "Power, if classical", decimals(3), "INDEX(formula_power,selected_formula)"),
            Calc("chosen_i", "Heterogeneity, I", WHOLE, "INDEX(formula_i,selected_formula)"),
            Calc("chosen_j", "Parameter uncertainty, J", decimals(2), "INDEX(formula_j,selected_formula)"),
            Calc("chosen_constant", "F or K", WHOLE, constant, note="Blank if no credibility is best", strong=True),
        ],
    )
    title, errors = "After Exhibit 2. The selected formula's error", [line("trial_error", "Error")]
    sheet.chart(title, "trial_constant", errors, "F or K", "Mean squared error", log_x=True)


def _estimates(book: Template) -> None:
    credibility = (
        'IF(chosen_constant&""="",IF(class_volume="","",0),'
        'IF(chosen_method="classical",CRED_CLASSICAL(class_volume,chosen_constant,chosen_power),'
        "CRED_BUHLMANN(class_volume,chosen_constant,chosen_i,chosen_j)))"
    )
    relativities = (
        "CRED_RELATIVITIES(observed_relativity,current_relativity,class_credibility,class_weight,"
        "current_relativity,max_increase,max_decrease)"
    )
    subtitle = "By the selected formula. The new relativities keep the weighted mean of the current ones."
    book.sheet("Estimates", "Credibility-weighted relativities", subtitle).table(
        "Relativities by class",
        CLASSES,
        [
            Calc("estimate_class", "Class", GENERAL, "{class_name}"),
            Calc("estimate_observed", "Observed relativity", decimals(3), "{observed_relativity}"),
            Calc("estimate_current", "Current relativity", decimals(3), "{current_relativity}"),
            Calc("class_credibility", "Credibility", percent(1), credibility, spill=True),
            Spill(
                relativities,
                [
                    Calc("new_relativity", "New relativity", decimals(3), strong=True),
                    Calc("uncapped_relativity", "Before caps", decimals(3)),
                    Calc("blended_relativity", "Before balancing", decimals(3)),
                ],
            ),
            Calc("relativity_change", "Change", percent(1), "{new_relativity}/{current_relativity}-1"),
        ],
        key="class_volume",
    )


def _standards(book: Template) -> None:
    sheet = book.sheet("Standards", "Old and new standards compared", "Exhibit 3, and the gains quoted in the text.")
    sheet.fields(
        "The classical formula",
        [Input("credibility_power", "Power", decimals(3), above(0), keep=True)],
    )
    standards = Input(
        "full_credibility_standards", "F", WHOLE, above(0), width=3, headers=[*LOSS_TYPES.values()], keep=True
    )
    sheet.lines("Expected losses for full credibility", 2, [standards], header=["Current", "Indicated"])
    sheet.fields(
        "Fall in mean squared error, in the paper",
        [
            Calc("class_mse_reduction", "Classes", percent(1), "1-class_mse_credibility/class_mse_current"),
            Calc("territory_mse_reduction", "Towns", percent(1), "1-territory_mse_credibility/territory_mse_observed"),
        ],
    )
    for row, (kind, label) in enumerate(LOSS_TYPES.items(), 1):
        sizes = f"{kind}_expected_losses"
        formula = f"CRED_CLASSICAL({sizes},{{full_credibility_standards[${row},:]}},credibility_power)"
        headers = ["Current", "Indicated"]
        sheet.table(
            label,
            SIZES,
            [
                Input(sizes, "Expected losses", WHOLE, at_least(0), keep=True),
                Calc(f"{kind}_credibility", "Credibility", percent(0), formula, width=2, headers=headers, spill=True),
            ],
            room=True,
            beside=row > 1,
        )


def _curves(book: Template) -> None:
    sheet = book.sheet("Curves", subtitle="Exhibit 5, and the points of both charts.")
    sheet.fields(
        "Constants for Exhibit 5",
        [
            Input("example_k", "K", WHOLE, above(0), value=100, keep=True),
            Input("example_i", "Heterogeneity, I", WHOLE, at_least(0), value=25, keep=True),
            Input("example_j", "Parameter uncertainty, J", decimals(2), at_least(1), value=1.25, keep=True),
        ],
    )
    refinements = {3: "0,1", 4: "example_i,1", 5: "0,example_j", 6: "example_i,example_j"}
    curves = [
        Calc(f"curve_{n}", f"Formula {n}", percent(1), f"CRED_BUHLMANN(example_size,example_k,{i_and_j})", spill=True)
        for n, i_and_j in refinements.items()
    ]
    series = [line(curve.name, curve.label) for curve in curves]
    sheet.chart(
        "Exhibit 5. Bühlmann's formula, refined",
        "example_size",
        series,
        "Volume, E",
        "Credibility",
        log_x=True,
        y_max=1,
    )
    multiples = [round(10 ** (step / 6), 6) for step in range(-12, 13)]
    trial = "{curve_multiple}*IF(SUM(chosen_constant)>0,chosen_constant,AVERAGE(class_volume))"
    error = f"CRED_HOLDOUT_ERROR(trial_constant,{HELD_OUT},chosen_method,chosen_power,chosen_i,chosen_j)"
    sheet.table(
        "Points",
        len(multiples),
        [
            Labels("curve_multiple", "Multiple", decimals(3), multiples),
            Calc("example_size", "Volume, E", decimals(1), "{curve_multiple}*example_k"),
            *curves,
            Calc("trial_constant", "Trial F or K", WHOLE, trial),
            Calc("trial_error", "Its error", ERROR, error, spill=True),
        ],
    )
