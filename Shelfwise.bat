@echo off
rem Double-click to open the dashboard. The first start makes an environment: see docs\install.md.
cd /d "%~dp0"
set "SOURCE="
if exist wheels\ set "SOURCE=--no-index --find-links wheels"

fc /b requirements.txt .venv\installed.txt >nul 2>&1 && goto run
if not exist .venv\Scripts\python.exe py -3 -m venv .venv
if not exist .venv\Scripts\python.exe python -m venv .venv
.venv\Scripts\python.exe -m pip install %SOURCE% -r requirements.txt || goto failed
copy /y requirements.txt .venv\installed.txt >nul

:run
.venv\Scripts\python.exe -m reliability %* && exit /b 0

:failed
echo Shelfwise could not start. It needs Python 3.11 or later: see docs\install.md.
pause
exit /b 1
