/* FISTA as a client of ratebench's line protocol.
 *
 *     cc -O2 -o fista fista.c && bench check --command ./fista --claims fista
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>

static int unread; /* replies */

/* Writes a request and then n numbers. It is sent with the next question, which saves a round trip. */
static void tell(const char *request, const double *x, int n) {
    fputs(request, stdout);
    for (int i = 0; i < n; i++) printf(" %.17g", x[i]);
    putchar('\n');
    unread++;
}

/* Sends a request, and reads the first `wanted` numbers of its reply. */
static void ask(const char *request, const double *x, int n, double *reply, int wanted) {
    static char *line;
    static size_t capacity;
    tell(request, x, n);
    fflush(stdout);
    for (; unread; unread--)
        if (getline(&line, &capacity, stdin) < 0) exit(0);
    char *rest = line;
    for (int i = 0; i < wanted; i++) reply[i] = strtod(rest, &rest);
}

static double number(const char *request) {
    double reply;
    ask(request, NULL, 0, &reply, 1);
    return reply;
}

int main(void) {
    while (number("@next")) {
        int n = (int)number("@get x0.size");
        double step = 1 / number("@get beta"), horizon = number("@get horizon");
        double *x = calloc(3 * n, sizeof *x), *z = x + n, *v = z + n;
        char prox[40];
        snprintf(prox, sizeof prox, "@prox %.17g", step);
        ask("@get x0", NULL, 0, x, n);
        for (int i = 0; i < n; i++) z[i] = x[i];
        for (double k = 0; k < horizon; k++) {
            double momentum = k / (k + 3);
            ask("@grad", z, n, v, n);
            for (int i = 0; i < n; i++) v[i] = z[i] - step * v[i];
            ask(prox, v, n, v, n);
            for (int i = 0; i < n; i++) {
                z[i] = v[i] + momentum * (v[i] - x[i]);
                x[i] = v[i];
            }
            tell("@report", x, n);
        }
        free(x);
    }
    return 0;
}
