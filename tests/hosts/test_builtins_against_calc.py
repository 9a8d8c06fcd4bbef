"""Every function that the built-in engine vouches for, against LibreOffice Calc: on cells, and over ranges."""

import math
import random
import re

import pytest

from tests.books import Refreshed, workbook
from xlcasact.hosts.headless.builtins import BUILTINS
from xlcasact.xlsx.addresses import column_letters

DATA = {
    "Data!A1": [2.675, -3.5, 0, 12, 0.25, 7],
    "Data!B1": [4, "pear", None, 4, -1.5, 10],
    "Data!C1": ["Apple pie", "pear", "  two  words ", "Pear", "apple", "fig"],
    "Data!D1": [1, 2, 2, 5, 8, 13],
    "Data!E1": [45322, 45351, 45474, 45657, 45716, 46081],
    "Data!F1": [1, "=1/0", "=NA()", "word", None, '=""'],
    "Data!G1": [0.001, 0.1, 0.5, 0.75, 0.9, 0.999],
    "Data!H1": [-100, 20, 30, 40, 25, 10],
}

# A letter in braces is tried as each cell of that column, as the whole column in an array formula, and as the column
# in a plain formula, where it means the cell in the same row. A letter in angle brackets is always the column.
CALLS = """
ABS({A}) SIGN({A}) SQRT({A}) EXP({A}) LN({A}) LOG10({A}) LOG({A},2) LOG({G}) INT({A}) TRUNC({A}) TRUNC({A},1) PI()*{A}
SIN({A}) COS({A}) TAN({A}) ASIN({G}) ACOS({G}) ATAN({A}) SINH({A}) COSH({A}) TANH({A}) RADIANS({A}) DEGREES({A})
GAMMA({G}) GAMMALN({A}) GAMMALN.PRECISE({G}) FACT({A}) POWER({A},2) POWER({G},{A}) QUOTIENT({H},7) MOD({A},2)
MOD({H},-7) ROUND({A},2) ROUND({A},0) ROUND({H},-1) ROUNDUP({A},1) ROUNDDOWN({A},1) CEILING({A},0.5) FLOOR({A},2)
MROUND({G},0.2) COMBIN(13,{D}) ISEVEN({A}) ISODD({A}) ABS({F}) -{F} {A}% {A}^2 {A}/{B} {A}&{B} {B}="" {B}=0 {B}>3
{C}="PEAR" {C}<"g" SUM(<B>) SUM(<F>) SUM(<A>,5,<B>) PRODUCT(<B>) SUMSQ(<B>) MIN(<B>) MAX(<B>,3) MAX(<C>) AVERAGE(<B>)
AVERAGE(<C>) MEDIAN(<B>) GEOMEAN(<D>) HARMEAN(<D>) DEVSQ(<B>) VAR(<B>) VAR.S(<B>) VARP(<B>) VAR.P(<B>) STDEV(<B>)
STDEV.S(<B>) STDEVP(<B>) STDEV.P(<B>) SKEW(<B>) COUNT(<B>,<F>) COUNTA(<B>,<F>) COUNTBLANK(<B>) COUNTBLANK(<F>)
SMALL(<B>,{D}) LARGE(<B>,{D}) PERCENTILE(<B>,{G}) PERCENTILE.INC(<A>,{G}) PERCENTILE.EXC(<A>,0.4) QUARTILE(<A>,{D})
QUARTILE.INC(<B>,3) RANK({D},<D>) RANK.EQ({D},<D>,1) RANK.AVG({D},<D>) INDEX(FREQUENCY(<A>,<D>),{D}) SLOPE(<A>,<B>)
INTERCEPT(<A>,<D>) CORREL(<A>,<B>) PEARSON(<A>,<D>) RSQ(<A>,<D>) STEYX(<A>,<D>) COVAR(<A>,<D>) COVARIANCE.P(<A>,<B>)
COVARIANCE.S(<A>,<D>) SUMXMY2(<A>,<D>) FORECAST({A},<H>,<D>) FORECAST.LINEAR(3,<H>,<D>) SUMPRODUCT(<A>,<D>)
SUMPRODUCT(--ISNUMBER(<B>)) SUMPRODUCT((<A>>0)*ABS(<H>)) SUMPRODUCT(NORM.S.DIST(<A>,TRUE))
SUMPRODUCT(SUMIF(<D>,<D>,<H>)) SUMPRODUCT(ROW(<A>)) SUM(IF(ISNUMBER({B}),{B},1)) SUM(MMULT(TRANSPOSE(<A>),<D>))
MDETERM(Data!G1:H2) INDEX(MINVERSE(Data!G1:H2),2,1) SUM(Data!D:D) COUNTIF(Data!B:B,4) SUMIF(<D>,{D},<H>)
SUMIF(<A>,">"&{G}) SUMIF(<C>,"p*",<H>) SUMIFS(<H>,<D>,">1",<C>,"<>fig") COUNTIF(<C>,{C}) COUNTIF(<B>,"")
COUNTIF(<B>,"<>") COUNTIF(<B>,"<>4") COUNTIF(<C>,"?ea?") COUNTIF(<C>,"*pple*") COUNTIFS(<A>,">=0",<D>,"<"&{D})
AVERAGEIF(<D>,{D},<H>) AVERAGEIFS(<B>,<D>,">100") MAXIFS(<H>,<D>,{D}) MINIFS(<H>,<A>,">0") IF({A}>0,"up",{B}) IF({A},1)
IF({F},1,2) IFERROR({F},"bad") IFNA({F},"none") CHOOSE({D},"a","b",3) IFS({A}<0,1,{A}>5,2)
SWITCH({D},1,"one",2,"two","many") AND({A}>0,TRUE()) OR({A}>9,FALSE()) XOR({A}>0,TRUE) AND(<B>) NOT({A}) ISBLANK({F})
ISNUMBER({F}) ISTEXT({F}) ISNONTEXT({F}) ISLOGICAL({F}) ISERROR({F}) ISERR({F}) ISNA({F}) N(Data!B1)+N(Data!B2)
ISNA(NA()) INDEX(<H>,{D}) INDEX(Data!A1:D6,4,2) SUM(INDEX(Data!A1:D6,0,4)) SUM(Data!H1:INDEX(<H>,3)) MATCH({A},<D>)
MATCH({D},<D>,0) MATCH("PEAR",<C>,0) MATCH("*word*",<C>,0) MATCH(3,{9,5,2},-1) VLOOKUP({A},Data!D1:H6,5)
VLOOKUP({C},Data!C1:D6,2,FALSE) HLOOKUP(4,Data!A1:B4,4,0) LOOKUP({A},<D>,<H>) LOOKUP(9E+99,Data!B1:B20)
LOOKUP(2,1/(<D>=2),<H>) SUM(OFFSET(Data!D1,1,0,3)) SUM(OFFSET(<D>,0,4,,1)) ROW(Data!B4) COLUMN(Data!D2) ROWS(<A>)
COLUMNS(Data!A1:D6) SUM(Data!A1:D2~Data!D1:E6) LEN({C}) LEN({A}) LOWER({C}) UPPER({C}) TRIM({C}) LEFT({C},3) LEFT({C})
RIGHT({C},{D}) MID({C},{D},2) FIND("p",{C}) SEARCH("P",{C},2) SUBSTITUTE({C},"p","_") SUBSTITUTE({C},"p","_",2)
REPT("ab",{D}) EXACT({C},"pear") CONCATENATE({C},{A}) CONCAT(<B>,"!") TEXTJOIN("-",TRUE,<B>) TEXTJOIN("-",FALSE,<B>)
VALUE("1"&{D}) VALUE({C}) TEXT({A},"0.00") TEXT({G},"0.0%") TEXT({E},"#,##0") TEXT({A},"$#,##0.0") TEXT({D},"000")
TEXT({E},"yyyy-mm-dd") TEXT({E},"d~mmm~yy") 1/3&"" 0.1+0.2=0.3 DATE(2024,{D},31) DATE(2024,0,{H}) YEAR({E}) MONTH({E})
DAY({E}) EDATE({E},1) EOMONTH({E},-3) DAYS({E},45000) TODAY()>45000 WEEKDAY({E}) WEEKDAY({E},2) YEARFRAC(45322,{E})
YEARFRAC(45351,{E},0) YEARFRAC(45200,{E},1) YEARFRAC({E},45400,2) YEARFRAC(45322,{E},3) YEARFRAC(45322,{E},4)
PV({G},10,-5,3,1) PV(0,{D},-5) FV({G},{D},-5) PMT({G},{D},100) PMT(0,{D},100,5) NPER({G},-150,100) EFFECT({G},12)
NOMINAL({G},4) NPV({G},<H>,5) IRR(<H>) XNPV({G},<H>,<E>) XIRR(<H>,<E>) NORM.S.DIST({A},TRUE) NORM.S.DIST({A},FALSE)
NORMSDIST({A}) NORM.S.INV({G}) NORMSINV({A}) NORM.DIST({A},1,2,FALSE) NORMDIST({A},1,{D},TRUE) NORM.INV({G},1,2)
NORMINV({G},1,2) LOGNORM.DIST({D},1,2,FALSE) LOGNORMDIST({D},1,2) LOGNORM.INV({G},1,2) LOGINV({G},1,2)
GAMMA.DIST({D},2.5,3,TRUE) GAMMADIST({D},2.5,3,FALSE) GAMMA.INV({G},2.5,3) GAMMAINV({G},0.5,3)
WEIBULL.DIST({D},2,9,TRUE) WEIBULL({D},2,9,FALSE) EXPON.DIST({D},0.2,TRUE) EXPONDIST({D},0.2,FALSE)
POISSON.DIST({D},3,TRUE) POISSON({A},3,FALSE) BINOM.DIST({D},13,0.3,TRUE) BINOMDIST({D},8,{G},FALSE)
NEGBINOM.DIST({D},3,0.4,TRUE) NEGBINOM.DIST({D},3,0.4,FALSE) CHISQ.DIST({D},3,TRUE) CHISQ.DIST({D},4,FALSE)
CHISQ.DIST.RT({D},3) CHIDIST({D},{D}) CHISQ.INV({G},3) CHISQ.INV.RT({G},3) CHIINV({G},7) T.DIST({A},4,TRUE)
T.DIST({A},4,FALSE) T.DIST.RT({A},4) T.DIST.2T({D},4) TDIST({D},4,1) T.INV({G},4) T.INV.2T({G},4) TINV({G},9)
F.DIST.RT({D},3,7) FDIST({G},3,7) RATE({D},-30,25) RATE(360,-1,150,-20,1) SUBTOTAL(9,<B>,<H>) SUBTOTAL(101,<B>)
SUBTOTAL(3,<B>) SUBTOTAL(7,<A>) SUM(INDIRECT("Data!D2:D"&5)) INDIRECT("Data!H3") INDIRECT("nowhere") SUM(+Data!D2)
SUM(IFS(Data!A1<0,<D>,Data!A1>0,<H>)) SUM(SWITCH(2,1,<D>,2,<H>)) SUM(1000.1,2000.2,-3000.3)=0 INDEX(LINEST(<H>),1,1)
INDEX(LINEST(<H>,Data!D1:E6,TRUE,TRUE),2,3) SUM(INDEX(LINEST(<H>,Data!D1:E6,TRUE,TRUE),1,0)) SUM(TREND(<H>,<D>))
INDEX(LINEST(<A>,Data!G1:H6,FALSE,TRUE),3,1) INDEX(LINEST(<A>,Data!G1:H6,,TRUE),4,1) INDEX(LINEST(<A>,<D>,0,1),5,1)
INDEX(LINEST(<A>,<D>,1,1),3,2) INDEX(LINEST(TRANSPOSE(<A>),TRANSPOSE(Data!G1:H6)),1,2) INDEX(LOGEST(<G>,<D>,1,1),1,1)
INDEX(LOGEST(<G>,<D>,1,1),2,2) INDEX(TREND(<A>,Data!G1:H6,Data!A1:B1),1,1) SUM(GROWTH(<G>,<D>,<A>,FALSE))
"""
SAMPLES = ["=" + call.replace("~", " ") for call in CALLS.split()]


def spelled(sample, row=None):
    whole = re.sub(r"<([A-H])>", r"Data!$\1$1:$\1$6", sample)
    return re.sub(r"\{([A-H])\}", rf"Data!\g<1>{row}" if row else r"Data!$\1$1:$\1$6", whole)


def disagreements(cells, allow_stale=False):
    content = workbook(DATA | cells)
    ours, calcs = Refreshed(content), Refreshed(content, "calc")
    assert allow_stale or not ours.stale
    assert len(ours.stale) < len(cells) / 10

    def alike(a, b):
        if isinstance(a, str) or isinstance(b, str):
            # Calc's own errors, such as Err:502, are saved as whichever of Excel's is nearest.
            return a == b or (str(a)[:1] == str(b)[:1] == "#")
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)

    flat = {
        key: [book[key] if ":" in key else [book[key]] for book in (ours, calcs)]
        for key in cells
        if key not in ours.stale
    }
    return [(key, cells[key], *pair) for key, pair in flat.items() if not all(map(alike, *pair))]


def test_every_vouched_function_has_a_sample():
    # Calc 7.4 has no @ and no A1#; test_calculation.py has their tests.
    assert set(BUILTINS) - set(re.findall(r"([A-Z][A-Z0-9.]*)\(", CALLS)) == {"SINGLE", "ANCHORARRAY"}


@pytest.mark.calc
@pytest.mark.parametrize("form", ["cells", "array formulas", "implicit intersection"])
def test_vouched_functions(form):
    cells = {}
    for number, sample in enumerate(SAMPLES, 1):
        column, varies = column_letters(number), re.search(r"\{[A-H]\}", sample)
        if form == "implicit intersection" and sample.startswith(("=SMALL", "=LARGE", "=SWITCH")):
            continue  # Calc takes the whole range here, and shows the first result.
        if form == "array formulas":
            cells[f"{column}1:{column}{6 if varies else 1}"] = spelled(sample)
        else:
            cells |= {
                f"{column}{row}": spelled(sample, form == "cells" and row) for row in range(1, 7 if varies else 2)
            }
    assert disagreements(cells) == []


GRAMMAR = {
    "N": [
        *(
            "N+N",
            "(N-N)",
            "N*N",
            "N/N",
            "-N",
            "(N)^2",
            "ABS(N)",
            "SQRT(N)",
            "ROUND(N/7,2)",
            "MIN(N,R)",
            "MAX(N,N)",
            "IF(L,N,N)",
        ),
        *(
            "IFERROR(N,N)",
            "SUM(R,N)",
            "AVERAGE(R)",
            "COUNT(R)",
            "SUMPRODUCT(V*N,V)",
            "SUMPRODUCT(--(V>N))",
            "(L)*N",
            "LEN(T)",
        ),
        *('SUMIF(V,">"&K,V)', "INDEX(V,I)", "MATCH(N,Data!D1:D6)", "CHOOSE(I,N,N,N,N)", "SMALL(R,I)", "EXP(MIN(N,3))"),
    ],
    "L": ["N>K", "N<=K", "K=K", "AND(L,L)", "OR(L,L)", "NOT(L)", "ISERROR(N)", "ISNUMBER(T)", "(T=T)"],
    "T": ["T&T", "(K&T)", "LEFT(T,I)", "UPPER(T)", "IF(L,T,T)", "TRIM(T)"],
}
LEAVES = {
    "N": [*(f"Data!{column}{row}" for column in "ADH" for row in range(1, 7)), "Data!B3", "2", "0.1", "5%"],
    "K": ["Data!D2", "Data!A1", "Data!H3", "2", "0.25"],
    "L": ["Data!A1>1", "Data!B3=0"],
    "T": ["Data!C1", "Data!C3", "Data!C4", '"pear"', '""'],
    "R": ["Data!A1:A6", "Data!B1:B6", "Data!A2:B5", "Data!D:D"],
    "V": ["Data!A1:A6", "Data!D1:D6", "Data!H1:H6"],
    "I": ["1", "2", "3", "Data!D2"],
}


def generated(kind, depth, chance):
    if depth == 0 or kind not in GRAMMAR or chance.random() < 0.15:
        return chance.choice(LEAVES[kind])
    return re.sub(
        r"(?<![A-Za-z!])[NLTKRVI](?![A-Z])", lambda m: generated(m[0], depth - 1, chance), chance.choice(GRAMMAR[kind])
    )


@pytest.mark.calc
def test_generated_formulas_are_right_or_stale():
    chance = random.Random(1)
    cells = {f"A{row}": "=" + generated(chance.choice("NNNLT"), 4, chance) for row in range(1, 3001)}
    assert disagreements(cells, allow_stale=True) == []
