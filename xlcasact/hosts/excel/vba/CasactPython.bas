' What only a real Excel can run.
' It starts Python through xlwings' DLL. What runs is fixed in CasactSettings when the add-in is installed:
' xlwings' own VBA, which takes it from the active workbook and its folder, is not in this add-in.
Option Explicit
Option Private Module

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-@XLWINGS@.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-@XLWINGS@.dll" (ByRef result As Variant, Optional ByVal config As String = "", Optional ByVal mode As Long = 1) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-@XLWINGS@.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-@XLWINGS@.dll" (ByRef result As Variant, Optional ByVal config As String = "", Optional ByVal mode As Long = 1) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private dllLoaded As Boolean

Private Function XLPy() As Object
    Dim server As Variant, dllPath As String
    If Not dllLoaded Then
        dllPath = DllFolder() & "\" & DLL_NAME
        If LoadLibraryW(StrPtr(dllPath)) = 0 Then Err.Raise vbObjectError + 1, "xlcasact", dllPath & " could not be loaded."
        dllLoaded = True
    End If
    If XLPyDLLActivateAuto(server, PythonCommand(), 1) <> 0 Then Err.Raise vbObjectError + 2, "xlcasact", CStr(server)
    Set XLPy = server
End Function

Public Function AskPython(ByVal procedure As String, ByVal sent As Variant) As Variant
    AskPython = XLPy.CallUDF("xlcasact.hosts.excel.bridge", procedure, sent)
End Function

' Excel calls a function at each keystroke in the wizard, and greys this button meanwhile.
Public Function InFunctionWizard() As Boolean
    On Error Resume Next
    InFunctionWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

Public Function CallingCells() As Range
    If TypeName(Application.Caller) = "Range" Then Set CallingCells = Application.Caller
End Function

Public Function CountsFrom1904(ByVal place As Range) As Boolean
    CountsFrom1904 = place.Worksheet.Parent.Date1904
End Function
