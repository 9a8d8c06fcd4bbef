"""The sections that Klugman and Parsa's two examples share. An example, "size" or "lag", is blank without its data."""

from workbooks.source.kit import PLAIN, TEXT, Calc, Sheet, Spill, decimals

PARAMETER, COVARIANCE = decimals(5), "0.0000E+00"
METHODS = {"mle": "Maximum likelihood", "min": "Minimum distance"}

# The arguments of each fit, which its covariance and its test take too.
ARGUMENTS = {
    "size_mle": "size_family,open_class_top,size_counts",
    "size_min": "size_family,size_limit,table_1_empirical_lev,total_losses,lev_weights",
    "lag_mle": "lag_family,lag,new_claims,0,TRUE",
    "lag_min": 'lag_family,lag,table_4_empirical_cdf,reported_claims,lag_weight,"cdf",0,TRUE',
}


def if_entered(example: str, formula: str) -> str:
    return f'IF({example}_rows="","",{formula})'


def spilled(example: str, name: str, label: str, format: str, formula: str, note: str = "", total: str = "") -> Calc:
    return Calc(name, label, format, if_entered(example, formula), note=note, total=total, spill=True)


def fit_call(fit: str, suffix: str = "") -> str:
    return f"FIT_{'GROUPED' if fit.endswith('mle') else 'DISTANCE'}{suffix}({ARGUMENTS[fit]})"


def full_fits(sheet: Sheet, example: str) -> None:
    measures = {"mle": {"log_likelihood": "Log likelihood", "aic": "AIC"}, "min": {"distance": "Distance"}}
    for method, title in METHODS.items():
        fit = f"{example}_{method}"
        cells = [
            Calc(f"{fit}_text", "Distribution", TEXT),
            *(Calc(f"{fit}_{measure}", label, decimals(4)) for measure, label in measures[method].items()),
            Calc(f"{fit}_p", "Parameters", PARAMETER, width=4, headers=range(1, 5)),
            Calc(f"{fit}_se", "Standard errors", PARAMETER, width=4, headers=range(1, 5)),
        ]
        sheet.table(f"{example.title()}s, by {title.lower()}", 1, [Spill(if_entered(example, fit_call(fit)), cells)])


def estimates(sheet: Sheet, example: str) -> None:
    fits = {f"{example}_{method}": label for method, label in METHODS.items()}
    sheet.fields(
        "Fitted distributions", [Calc(f"{fit}_dist", label, TEXT, f"{fit}_text") for fit, label in fits.items()]
    )
    rows = []
    for fit, label in fits.items():
        rows += [
            Calc(f"{fit}_parameters", label, PARAMETER, f"{{{fit}_p}}", key=f"{fit}_p", strong=True),
            Calc(f"{fit}_errors", "Standard error", PARAMETER, f"{{{fit}_se}}", key=f"{fit}_se"),
        ]
    sheet.lines("Parameters, in the order of the text", 4, rows, header=["First", "Second", "Third", "Fourth"])


def matrix(sheet: Sheet, name: str, title: str, formula: str) -> None:
    numbers = range(1, 5)
    sheet.lines(
        title, 4, [Calc(name, "Parameter", COVARIANCE, formula, width=4, headers=numbers, spill=True)], header=numbers
    )


def covariances(sheet: Sheet, example: str) -> None:
    for method, label in METHODS.items():
        fit = f"{example}_{method}"
        call = if_entered(example, fit_call(fit, "_COVARIANCE"))
        matrix(sheet, f"{fit}_covariance", f"Covariance, {label.lower()}", call)


def chi_square(example: str, classes: str, call: str, statistic: str, prefix: str, *more: Calc) -> Spill:
    """A test needs two more classes than the family has parameters."""
    return Spill(
        if_entered(example, f'IF({classes}<COUNT({example}_mle_parameters)+2,"too few",TRANSPOSE({call}))'),
        [
            Calc(statistic, "Chi-square", decimals(3)),
            Calc(f"{prefix}_degrees", "Degrees of freedom", PLAIN),
            Calc(f"{prefix}_p_value", "p-value", decimals(4), note="A small value rejects the family", strong=True),
            *more,
        ],
    )


def pearson(sheet: Sheet, example: str, observed: str) -> None:
    call = f"FIT_CHI_SQUARE({observed},{example}_expected,COUNT({example}_mle_parameters),least_expected)"
    classes, name = f'COUNTIF({example}_expected,">="&least_expected)', f"{example}_pearson"
    title = "Pearson's test of the likelihood fit, with thin classes pooled"
    sheet.fields(title, [chi_square(example, classes, call, name, name)])
