"""The CAS white paper on data quality (1997): its checks of validity, completeness and reasonableness."""

from datetime import date, timedelta
from typing import Any

from workbooks.source.kit import (
    ANY_DATE,
    ANY_TEXT,
    DATE,
    FRACTION,
    PLAIN,
    TEXT,
    WHOLE,
    Calc,
    Divider,
    Input,
    Spill,
    Template,
    above,
    at_least,
    decimals,
    percent,
    points,
)

NAME = "1997-cas-data-quality"
RECORDS, CODES, WORST = 1000, 200, 20
CHANGE = "+0.0%;-0.0%;0.0%"
# MATCH would take a code such as "?" for a wildcard, and find it among the allowed codes.
LITERAL = 'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({},"~","~~"),"*","~*"),"?","~?")'.format
PROFILE = "record_key,code_key,,prior_records"
# State, territory, lowest and highest rate, and last period's records.
SAMPLE_CODES = [
    ("NY", 1, 700, 1100, 24),
    ("NY", 2, 500, 900, 18),
    ("NY", 3, 350, 700, 12),
    ("CT", 1, 450, 800, 14),
    ("CT", 2, 300, 650, 8),
]
# Each edit's heading, what it finds, and the condition under which a record fails it.
EDITS = {
    "incomplete": (
        "Incomplete",
        "A field blank, or text for a number",
        'OR({record_id}="",{record_state}="",{record_territory}="",COUNT({record_date},{record_exposure},{record_premium})<3)',
    ),
    "repeated": (
        "Repeat",
        "An identifier already used",
        f"MATCH({LITERAL('{record_name}')},record_name,0)<{{record_row}}",
    ),
    "unknown": ("Code", "A state and territory not allowed", '{code_row}=""'),
    "misdated": ("Date", "A date outside the period", "OR({record_date}<first_day,{record_date}>=last_day+1)"),
    "misrated": (
        "Range",
        "Premium out of range for its exposure",
        'IF(OR({code_row}="",{incomplete}=1),FALSE,IF({record_rate}="",{record_premium}<>0,'
        "OR({record_rate}<INDEX(lowest_rate,{code_row}),{record_rate}>INDEX(highest_rate,{code_row}))))",
    ),
}


def build() -> Template:
    book = Template(
        NAME,
        title="Data quality review",
        job="Test premium records for validity, completeness and reasonableness before relying on them",
        topic="Data",
        citation="CAS Committee on Management Data and Information, White Paper on Data Quality, Casualty Actuarial "
        "Society, 1997.",
        method=[
            "The paper judges data on four things. Valid: each code is allowed, alone and with the others. Complete: "
            "each record is whole, appears once, and adds up to the accounts. Reasonable: it agrees with earlier "
            "periods and with the rates. Accurate: it agrees with its source, which only an audit can show.",
        ],
        use=[
            "Paste your records on Records, list the allowed codes on Codes, and set the period and the tolerances on "
            "Inputs. Any two codes will serve in place of state and territory. An identifier names one record, so "
            "join the policy and transaction numbers if a policy has several.",
            "Findings has the results, and Edits marks each record. While there is a finding to review, the check at "
            "the top of each sheet names the first. A finding is a question, and may have a good answer.",
        ],
        caveats=[
            "The paper names these tests but gives no formula or number, so nothing here is replicated. The records "
            "are invented, and pass every test: change a premium, a code or a date to see a finding.",
            "The chi-square test takes last period's shares as exact. On a large file nearly any change is "
            "significant, so use it to rank the codes.",
            "The standard of practice that the paper describes has been revised since. This review does not show "
            "compliance with it.",
        ],
    )
    _inputs(book)
    _findings(book)
    _profile(book)
    _edits(book)
    return book


def _sample_records() -> list[list[Any]]:
    records: list[list[Any]] = []
    for state, territory, lowest, highest, prior in SAMPLE_CODES:
        for n in range(prior + 3 - territory):
            number, exposure = 1001 + len(records), 1 + n * 5 % 7
            written = date(2025, 1, 1) + timedelta(number * 37 % 365)
            rate = lowest + (highest - lowest) * (1 + n * 3 % 8) // 10
            records.append([number, written, state, territory, exposure, exposure * rate])
    return records


def _inputs(book: Template) -> None:
    booked = sum(record[-1] for record in _sample_records())
    sheet = book.sheet("Inputs", subtitle="The period, the control totals and the tolerances. The sample is invented.")
    sheet.fields(
        "The period and its control totals",
        [
            Input("first_day", "First day", DATE, ANY_DATE, value=date(2025, 1, 1)),
            Input("last_day", "Last day", DATE, ANY_DATE, value=date(2025, 12, 31)),
            Input("ledger_premium", "Premium in the accounts", WHOLE, above(0), value=booked),
            Input("prior_premium", "Premium last period", WHOLE, above(0), value=207_000, optional=True),
        ],
    )
    sheet.fields(
        "Tolerances",
        [
            Input("ledger_tolerance", "Against the accounts", percent(1), FRACTION, value=0.005, keep=True),
            Input("volume_tolerance", "Against last period", percent(1), at_least(0), value=0.15, keep=True),
            Input("least_correlation", "Least rank correlation", decimals(2), FRACTION, value=0.7, keep=True),
            Input("significance", "Least p-value", percent(1), FRACTION, value=0.01, keep=True),
        ],
    )
    sheet.fields(
        "Audit against the source",
        [
            Input(
                "error_rate",
                "Error to be caught",
                percent(1),
                above(0, 0.5),
                note="Share of records",
                value=0.01,
                keep=True,
            ),
            Input("confidence", "Chance of catching it", percent(1), above(0, 0.9999), value=0.99, keep=True),
        ],
    )

    number, written, state, territory, exposure, premium = zip(*_sample_records(), strict=True)
    book.sheet("Records", "Premium records", "The sample is invented.").table(
        "Records",
        RECORDS,
        [
            Input("record_id", "Identifier", TEXT, ANY_TEXT, value=number),
            Input("record_date", "Date", DATE, ANY_DATE, value=written),
            Input("record_state", "State", TEXT, ANY_TEXT, value=state),
            Input("record_territory", "Territory", TEXT, ANY_TEXT, value=territory),
            Input("record_exposure", "Exposure", decimals(2), value=exposure),
            Input("record_premium", "Premium", WHOLE, value=premium),
        ],
        room=True,
    )

    state, territory, lowest, highest, prior = zip(*SAMPLE_CODES, strict=True)
    book.sheet("Codes", "Allowed codes", "A rate is premium over exposure. The sample is invented.").table(
        "Each allowed pair",
        CODES,
        [
            Input("code_state", "State", TEXT, ANY_TEXT, value=state),
            Input("code_territory", "Territory", TEXT, ANY_TEXT, value=territory),
            Input("lowest_rate", "Lowest rate", decimals(2), at_least(0), value=lowest),
            Input("highest_rate", "Highest rate", decimals(2), at_least(0), value=highest),
            Input(
                "prior_records", "Records last period", WHOLE, at_least(0), note="optional", value=prior, optional=True
            ),
            Calc("code_key", "Pair", TEXT, '{code_state}&" | "&{code_territory}'),
        ],
        key="code_state",
        room=True,
    )
    book.check(
        "Inputs: the period does not end before it starts",
        "last_day>=first_day",
        "Inputs: the last day is before the first",
    )
    book.check(
        "Codes: no pair is listed twice",
        'SUMPRODUCT((code_key<>"")*(code_key=TRANSPOSE(code_key)))=SUMPRODUCT(--(code_key<>""))',
        "Codes: a pair is listed twice",
    )
    book.check(
        "Codes: no lowest rate is above its highest",
        "SUMPRODUCT(--(lowest_rate>highest_rate))=0",
        "Codes: a lowest rate is above its highest",
    )


def _findings(book: Template) -> None:
    entries: list[Calc | Divider] = []

    def finding(name: str, label: str, format: str, formula: str, is_bad: str = "") -> None:
        verdict = f'IF(COUNT({{{name}[$1]}})=0,"not tested",IF({is_bad.format(f"{{{name}[$1]}}")},"REVIEW","passes"))'
        entries.append(Calc(name, label, [format, "General"], verdict if is_bad else '""', first=formula))
        if is_bad:
            book.check(
                f"Findings: nothing to review. {label}", f'{{{name}[$2]}}<>"REVIEW"', f"Findings: to review. {label}"
            )

    def change(now: str, before: str) -> str:
        return f'IF(SUM({before})=0,"",{now}/SUM({before})-1)'

    def tested(column: int) -> str:
        return f'IF(ISNUMBER({{profile_test[${column}]}}),{{profile_test[${column}]}},"")'

    def correlation(method: str) -> str:
        numbers = ",".join(f'IF(ISNUMBER({name}),{name},"")' for name in ("record_exposure", "record_premium"))
        is_flat = "OR(MIN(record_exposure)=MAX(record_exposure),MIN(record_premium)=MAX(record_premium))"
        return f'IF({is_flat},"",DATA_RANK_CORRELATION({numbers},"{method}"))'

    entries.append(Divider("Records that fail an edit"))
    for name, (_, label, _) in EDITS.items():
        finding(f"{name}_records", label, WHOLE, f"SUM({name})", "{}>0")
    entries.append(Divider("Totals"))
    finding(
        "ledger_difference",
        "Premium against the accounts",
        CHANGE,
        change("SUM(record_premium)", "ledger_premium"),
        "ABS({})>ledger_tolerance",
    )
    finding(
        "premium_change",
        "Premium against last period",
        CHANGE,
        change("SUM(record_premium)", "prior_premium"),
        "ABS({})>volume_tolerance",
    )
    finding(
        "count_change",
        "Records against last period",
        CHANGE,
        change("COUNT(record_row)", "prior_records"),
        "ABS({})>volume_tolerance",
    )
    entries.append(Divider("The mix of codes against last period"))
    finding("codes_new", "Codes that are new", WHOLE, tested(4), "{}>0")
    finding("codes_gone", "Codes that are gone", WHOLE, tested(5), "{}>0")
    finding("profile_p_value", "p-value of the mix, if no code is new", decimals(4), tested(3), "{}<significance")
    entries.append(Divider("Premium against exposure"))
    finding("spearman", "Spearman's rho", decimals(3), correlation("spearman"), "{}<least_correlation")
    finding("kendall", "Kendall's tau", decimals(3), correlation("kendall"))

    sheet = book.sheet("Findings", subtitle="What the tests found, against the tolerances on Inputs.")
    sheet.fields(
        "Summary",
        [
            Calc("record_count", "Records", WHOLE, "COUNT(record_row)"),
            Calc("findings_to_review", "Findings to review", PLAIN, 'COUNTIF(findings,"REVIEW")', strong=True),
            Calc(
                "audit_sample",
                "Records to audit at random",
                WHOLE,
                "DATA_AUDIT_SAMPLE(error_rate,confidence,record_count)",
            ),
        ],
    )
    sheet.lines("Tests", 2, entries, header=["Result", "Verdict"])
    book.define("findings", "incomplete_records", "kendall")
    series = [points("record_premium", "Records")]
    sheet.chart("Premium against exposure", "record_exposure", series, "Exposure", "Premium", beside=True)


def _profile(book: Template) -> None:
    def with_prior(formula: str) -> str:
        return f'IF(SUM(prior_records)=0,"",{formula})'

    sheet = book.sheet("Profile", "The mix of codes against last period", "The paper's distributional edit review.")
    test = Calc("profile_test", "Result", [decimals(2), PLAIN, decimals(4), PLAIN, PLAIN])
    header = ["Chi-square", "Degrees of freedom", "p-value", "New codes", "Codes gone"]
    sheet.lines("The chi-square test", 5, [Spill(with_prior(f"DATA_PROFILE_TEST({PROFILE})"), [test])], header=header)
    columns = [
        Calc("suspect_code", "Pair", TEXT),
        Calc("actual_records", "Records", WHOLE),
        Calc("expected_records", "Expected", decimals(1)),
        Calc("chi_square", "Chi-square", decimals(2)),
        Calc("code_change", "Change", TEXT),
    ]
    sheet.table(
        f"The {WORST} most suspect codes", WORST, [Spill(with_prior(f"DATA_PROFILE({PROFILE},{WORST})"), columns)]
    )


def _edits(book: Template) -> None:
    fields = "{record_id},{record_date},{record_state},{record_territory},{record_exposure},{record_premium}"
    book.sheet("Edits", "Each record's edits", "A 1 marks an edit that the record fails.").table(
        "Records",
        RECORDS,
        [
            Calc("record_row", "Row", PLAIN, f'IF(COUNTA({fields})=0,"",{{i}})'),
            Calc("record_name", "Identifier", TEXT, '"No. "&TRIM({record_id})'),
            Calc("record_key", "Pair", TEXT, '{record_state}&" | "&{record_territory}'),
            Calc("code_row", "Row on Codes", PLAIN, f'IFNA(MATCH({LITERAL("{record_key}")},code_key,0),"")'),
            Calc(
                "record_rate",
                "Rate",
                decimals(2),
                'IF(OR(N({record_exposure})=0,ISTEXT({record_premium})),"",ROUND({record_premium}/{record_exposure},9))',
            ),
            *(Calc(name, label, "0;;", f"IF({fails},1,0)", strong=True) for name, (label, _, fails) in EDITS.items()),
        ],
        key="record_row",
    )
