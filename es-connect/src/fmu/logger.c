/* FMI 2 logs in the manner of printf, and stable Rust cannot define a variadic function. */
#include <stdarg.h>
#include <stdio.h>

void es_fmu_log(void *environment, int status, const char *category, const char *message);

void es_fmi2_logger(void *environment, const char *instance, int status, const char *category,
                    const char *format, ...) {
    char message[2048] = "";
    va_list arguments;
    (void)instance;
    if (status == 0) return; /* A unit may log every call, and only trouble is shown. */
    va_start(arguments, format);
    if (format) vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    es_fmu_log(environment, status, category, message);
}
