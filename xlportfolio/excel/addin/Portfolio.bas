Option Explicit

' The way from Excel to Python. What a button or a function does is decided there.

Private Const TITLE_TEXT As String = "xlportfolio"
Private Const NOT_SET_UP As String = "xlportfolio is not set up for this user. Close Excel, and install it again."
Private Const NO_PYTHON As String = " could not reach Python. Run xlportfolio doctor. "

' xlwings's code is a class, because a cell can call any function of an ordinary module.
Private bridge As New XlwingsBridge
Private busy As Boolean
' A server that fails to start blocks Excel for two minutes, so that is tried once, not for each cell.
Private serverFailure As String

Public Sub PortfolioButton(control As Object)
    PortfolioRun control.Tag
End Sub

Public Sub PortfolioCancelVisible(control As Object, ByRef shown As Variant)
    shown = OnMac()
End Sub

' Macro-enabled workbooks call this by name, so it is never renamed.
Public Sub PortfolioRun(ByVal actionName As String)
    Dim bookName As String
    Dim calculationMode As Long
    Dim failure As String

    If busy Then Exit Sub
    serverFailure = ""
    If Not IsSetUp() Then
        MsgBox NOT_SET_UP, vbExclamation, TITLE_TEXT
        Exit Sub
    End If

    On Error Resume Next
    bookName = ActiveWorkbook.Name
    ' Python reaches Excel through a workbook's window, so there must be one.
    If bookName = "" Then Workbooks.Add
    calculationMode = Application.Calculation
    ' Python watches for Esc, which must not halt this code.
    Application.EnableCancelKey = 0
    Application.StatusBar = "xlportfolio: Starting"
    Err.Clear

    busy = True
    bridge.RunPython "from xlportfolio.excel.entry import press; press('" & AsHex(actionName) & "', '" & AsHex(bookName) & "')"
    busy = False
    If Err.Number <> 0 Then failure = Err.Description

    ' On Windows Python has ended by now, even if it was killed. On macOS it is still running.
    If Not OnMac() Then
        Application.ScreenUpdating = True
        Application.DisplayAlerts = True
        If calculationMode <> 0 Then Application.Calculation = calculationMode
        Application.StatusBar = False
    End If
    On Error GoTo 0
    If failure <> "" Then
        MsgBox "Python could not be started: " & failure & vbNewLine & "Run xlportfolio doctor, from the Start menu or a terminal.", vbExclamation, TITLE_TEXT
    End If
End Sub

' On macOS, Python calls this as it ends.
Public Sub PortfolioFinished()
    bridge.CleanUp
End Sub

Public Function PortfolioCall(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim passed() As Variant
    Dim server As Object
    Dim answer As Variant
    Dim starting As Boolean
    Dim i As Long

    If OnMac() Then
        PortfolioCall = "#" & functionName & " needs Excel for Windows. The buttons work here too."
        Exit Function
    End If
    On Error GoTo Failed
    If Not IsSetUp() Then
        PortfolioCall = "#" & NOT_SET_UP
        Exit Function
    End If

    ReDim passed(0 To UBound(given) - LBound(given) + 1)
    passed(0) = functionName
    For i = LBound(given) To UBound(given)
        If Not IsObject(given(i)) Then
            passed(i - LBound(given) + 1) = given(i)
        ElseIf given(i).Areas.Count = 1 Then
            passed(i - LBound(given) + 1) = Contents(given(i))
        Else
            PortfolioCall = "#" & functionName & ": each range must be one block of cells."
            Exit Function
        End If
    Next i
    If serverFailure <> "" Then
        PortfolioCall = Left$("#" & functionName & NO_PYTHON & serverFailure, 255)
        Exit Function
    End If
    starting = True
    Set server = bridge.XLPy
    starting = False
    ' Given no workbook, xlwings looks for no Python code in sheets, and never calls back into Excel.
    answer = server.CallUDF("xlportfolio.excel.udf", "call", passed)
    ' A cell would show Empty as 0, which looks like an answer.
    If IsEmpty(answer) Then answer = "#" & functionName & " gave no answer. Run xlportfolio doctor."
    PortfolioCall = answer
    Exit Function

Failed:
    If starting Then serverFailure = "Then press Check to try again. " & Err.Description
    If starting Then answer = serverFailure Else answer = Err.Description
    PortfolioCall = Left$("#" & functionName & NO_PYTHON & answer, 255)
End Function

' Value rounds cells that are formatted as currency. It serves only LibreOffice, in the tests.
Private Function Contents(ByVal block As Object) As Variant
    If InStr(Application.OperatingSystem, "Windows") > 0 Then
        Contents = block.Value2
    Else
        Contents = block.Value
    End If
End Function

' Without a setting xlwings would start whichever "python" it finds first.
Private Function IsSetUp() As Boolean
    If OnMac() Then
        IsSetUp = (bridge.GetConfig("INTERPRETER_MAC") <> "")
    Else
        IsSetUp = (bridge.GetConfig("INTERPRETER_WIN") <> "")
    End If
End Function

Private Function OnMac() As Boolean
    OnMac = (InStr(Application.OperatingSystem, "Mac") > 0)
End Function

' Four digits a character: no name can break out of the command that it travels in.
Private Function AsHex(ByVal plain As String) As String
    Dim i As Long
    Dim digits As String
    For i = 1 To Len(plain)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(plain, i, 1))), 4)
    Next i
    AsHex = digits
End Function
