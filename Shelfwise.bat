@echo off
rem Double-click to open the dashboard. The first start makes an environment: see docs\install.md.
setlocal
rem Unlike cd, pushd can enter a network path, for which it lends a drive letter.
pushd "%~dp0"
if not "%ERRORLEVEL%"=="0" goto failed
set "SOURCE="
if exist wheels\ set "SOURCE=--no-index --find-links wheels"
set "NEW_ENOUGH=import sys; sys.exit(sys.version_info < (3, 11))"

rem An environment whose Python is too old, or has gone, is made again.
.venv\Scripts\python.exe -c "%NEW_ENOUGH%" >nul 2>&1
if "%ERRORLEVEL%"=="0" goto install
set "PYTHON=py -3"
py -3 -c "%NEW_ENOUGH%" >nul 2>&1
if "%ERRORLEVEL%"=="0" goto make
set "PYTHON=python"
python -c "%NEW_ENOUGH%" >nul 2>&1
if not "%ERRORLEVEL%"=="0" goto failed

:make
%PYTHON% -m venv --clear .venv
if not "%ERRORLEVEL%"=="0" goto failed

:install
fc /b requirements.txt .venv\installed.txt >nul 2>&1
if "%ERRORLEVEL%"=="0" if exist .venv\installed.txt goto run
.venv\Scripts\python.exe -m pip install %SOURCE% -r requirements.txt
if not "%ERRORLEVEL%"=="0" goto failed
copy /y requirements.txt .venv\installed.txt >nul

:run
.venv\Scripts\python.exe -m reliability %*
if not "%ERRORLEVEL%"=="0" goto failed
popd
exit /b 0

:failed
popd
echo Shelfwise could not start. It needs Python 3.11 or later: see docs\install.md.
pause
exit /b 1
