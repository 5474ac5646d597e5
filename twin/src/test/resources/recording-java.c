/* Stands in for java.exe under Wine. It adds its arguments to the file named by CALLS, in UTF-8, one a line and then "--". */
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

static void record(FILE *calls, const wchar_t *text) {
    char bytes[8192];
    WideCharToMultiByte(CP_UTF8, 0, text, -1, bytes, sizeof bytes, NULL, NULL);
    fprintf(calls, "%s\n", bytes);
}

int wmain(int count, wchar_t **arguments) {
    FILE *calls = _wfopen(_wgetenv(L"CALLS"), L"ab");
    for (int i = 1; i < count; i++) {
        record(calls, arguments[i]);
    }
    int makes_options = count > 2 && wcsstr(arguments[count - 2], L"SdkOptions") != NULL;
    if (makes_options) {
        record(calls, _wgetenv(L"TORNADOVM_HOME"));
        fclose(_wfopen(arguments[count - 1], L"w"));
    }
    record(calls, L"--");
    fclose(calls);
    const char *status = getenv(makes_options ? "OPTIONS_STATUS" : "STATUS");
    return status == NULL ? 0 : atoi(status);
}
