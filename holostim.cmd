@echo off
rem Runs holostim from an unpacked archive, or from a checkout, which it builds once: after a change, run "mvn clean".
rem JAVA_HOME, or else the java on the PATH, must be 25 or newer. HOLOSTIM_JAVA_OPTS adds options for the JVM.
setlocal
set "root=%~dp0"
set "java=java"
if exist "%JAVA_HOME%\bin\java.exe" set "java=%JAVA_HOME%\bin\java.exe"

set "main=org.holostim.controller.cli.Main"
set "classpath=%root%lib\*"
set "twin=%root%lib\twin\*;%root%lib\twin\win\*"
set "has_twin="
if exist "%root%lib\twin\" set "has_twin=1"
if not exist "%root%pom.xml" goto choose

set "classpath=%root%controller\target\holostim-controller.jar;%root%controller\target\dependency\*"
set "twin=%root%twin\target\holostim-twin.jar;%root%twin\target\dependency\*"
set "has_twin=1"
if exist "%root%twin\target\dependency\controller-*.jar" goto choose
echo holostim: building, which the first time also downloads libraries 1>&2
call mvn --batch-mode --quiet -f "%root%pom.xml" --projects twin --also-make -Dmaven.test.skip=true -DincludeScope=runtime package dependency:copy-dependencies 1>&2
if errorlevel 1 exit /b 1

:choose
set "collector=-XX:+UseG1GC -XX:MaxGCPauseMillis=5"
if "%~1"=="twin" set "collector=-XX:+UseParallelGC -Xmn300m"
rem G1's pauses would delay the interlock.
if "%~1"=="serve" set "collector=-XX:+UseZGC -XX:SoftMaxHeapSize=512m"
if "%~1"=="bench" for %%w in ("door" "link" "latency") do if "%~2"==%%w set "collector=-XX:+UseZGC -XX:SoftMaxHeapSize=512m"
if "%collector:~0,11%"=="-XX:+UseZGC" set HOLOSTIM_JAVA_OPTS 2>nul | findstr /c:"+UseG1GC" >nul && set "collector=-XX:MaxGCPauseMillis=5"
if defined has_twin goto with_twin
if not "%~1"=="twin" goto run
echo holostim: this is the controller's archive, and the twin's commands are in the twin's 1>&2
exit /b 2

:with_twin
set "wants_twin="
for %%w in ("" "demo" "twin" "completion" "--help" "-h") do if "%~1"==%%w set "wants_twin=1"
if not defined wants_twin goto run
set "main=org.holostim.twin.cli.TwinMain"
set "classpath=%classpath%;%twin%"

:run
"%java%" "@%root%launcher\jvm-options" %collector% %HOLOSTIM_JAVA_OPTS% -cp "%classpath%" %main% %*
exit /b %errorlevel%
