' Carries a call from a cell to Python and back. The cell rules are all in Python.
Option Explicit
Option Private Module

Private Const SECONDS_BEFORE_RETRY As Double = 5

' Why Python could not be reached, for Explain.
Public LastFailure As String
Private failedAt As Double

Public Function CallFromCell(ByVal functionName As String, ParamArray given() As Variant) As Variant
    Dim sent() As Variant, position As Long, waiting As Boolean, calling As Range
    CallFromCell = CVErr(xlErrNA)
    If InFunctionWizard() Then Exit Function

    ReDim sent(0 To UBound(given) + 3)
    sent(0) = functionName
    sent(1) = ""
    sent(2) = False
    Set calling = CallingCells()
    If Not calling Is Nothing Then
        sent(1) = CellLabel(calling)
        sent(2) = CountsFrom1904(calling)
    End If
    For position = 0 To UBound(given)
        If Not IsMissing(given(position)) Then sent(position + 3) = PlainValue(given(position), waiting)
    Next position
    ' Excel calls again once the cells that this one needs are calculated.
    If waiting Then Exit Function

    CallFromCell = CVErr(xlErrValue)
    If LastFailure <> "" And Abs(Timer - failedAt) < SECONDS_BEFORE_RETRY Then Exit Function
    On Error GoTo Unreachable
    CallFromCell = CellValue(AskPython("calculate", sent))
    LastFailure = ""
    Exit Function
Unreachable:
    LastFailure = Err.Description
    failedAt = Timer
End Function

Public Function CellLabel(ByVal place As Range) As String
    CellLabel = "[" & place.Worksheet.Parent.Name & "]" & place.Worksheet.Name & "!" & place.Cells(1, 1).Address(False, False)
End Function

' A range as its values. Value2 keeps every digit of a currency cell, and gives a date as its number.
Public Function PlainValue(ByVal given As Variant, ByRef waiting As Boolean) As Variant
    Dim place As Range, values As Variant, lastRow As Long, wholeColumns As Boolean
    If Not IsObject(given) Then
        PlainValue = given
        Exit Function
    End If
    Set place = given
    If place.Areas.Count > 1 Then
        PlainValue = CVErr(xlErrValue)
        Exit Function
    End If
    wholeColumns = (place.Rows.Count = place.Worksheet.Rows.Count)
    If wholeColumns Then
        lastRow = place.Worksheet.UsedRange.Row + place.Worksheet.UsedRange.Rows.Count - 1
        If lastRow < 2 Then lastRow = 2
        Set place = place.Resize(lastRow)
    End If
    values = place.Value2
    If IsUncalculated(place, values) Then waiting = True
    If wholeColumns Then
        PlainValue = Array("whole columns", values)
    Else
        PlainValue = values
    End If
End Function

' A formula that Excel has not yet calculated looks empty.
Public Function IsUncalculated(ByVal place As Range, ByRef values As Variant) As Boolean
    Dim formulas As Variant, down As Long, across As Long
    If Not IsArray(values) Then
        If IsEmpty(values) Then IsUncalculated = place.HasFormula
        Exit Function
    End If
    If Not IsNull(place.HasFormula) Then
        If Not place.HasFormula Then Exit Function
    End If
    For down = 1 To UBound(values, 1)
        For across = 1 To UBound(values, 2)
            If IsEmpty(values(down, across)) Then
                If IsEmpty(formulas) Then formulas = place.Formula
                If Len(formulas(down, across)) > 0 Then
                    IsUncalculated = True
                    Exit Function
                End If
            End If
        Next across
    Next down
End Function

' Python sends every number as a Double, so a Long is the number of an error.
Public Function CellValue(ByVal result As Variant) As Variant
    If VarType(result) = vbLong Then
        CellValue = CVErr(result)
    Else
        CellValue = result
    End If
End Function
