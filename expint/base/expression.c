/* Recursive descent on linear forms. */
#include "expint/base/expression.h"

#include "expint/base/error.h"
#include "expint/base/text.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 40, MAX_NAME = 32, MAX_DIGITS = 400 };

static const char DIGITS[] = "0123456789";
static const char UNICODE_MINUS[] = "\xE2\x88\x92";

typedef struct {
    const char *at;
    xp_vocabulary *words;
    int depth;
    char fault[128];
} parser;

static bool parse_sum(parser *p, xp_form *value);
static bool parse_signed(parser *p, xp_form *value);

static bool fault(parser *p, const char *reason) {
    snprintf(p->fault, sizeof p->fault, "%s", reason);
    return false;
}

static bool take(parser *p, const char *token) {
    p->at += xp_text_space(p->at);
    if (strncmp(p->at, token, strlen(token)) != 0)
        return false;
    p->at += strlen(token);
    return true;
}

static bool take_minus(parser *p) {
    return take(p, "-") || take(p, UNICODE_MINUS);
}

static bool is_letter(char c) {
    return (xp_text_lower_char(c) >= 'a' && xp_text_lower_char(c) <= 'z') || c == '_';
}

static void divide_form(xp_form *form, double divisor, double uncertainty) {
    for (xp_term *term = form->terms; term < form->terms + form->count; term++) {
        term->coefficient /= divisor;
        term->uncertainty =
            (term->uncertainty + fabs(term->coefficient) * uncertainty) / fabs(divisor);
    }
}

typedef struct {
    size_t length;
    int significant, places;
    bool looks_exact;
} mantissa;

static mantissa mantissa_at(const char *text) {
    const size_t whole = strspn(text, DIGITS),
                 places = text[whole] == '.' ? strspn(text + whole + 1, DIGITS) : 0,
                 length = whole + (text[whole] == '.') + places, zeros = strspn(text, "0.");
    if (places == 0 || zeros >= length || length > MAX_DIGITS)
        return (mantissa){length, 0, 0, true};
    const size_t significant = length - zeros - (zeros <= whole);
    /* 0.125 and 0.6140625 are fractions, written out. */
    const char *end = text + length;
    const bool is_fraction = places >= 2 && (10 * (end[-2] - '0') + (end[-1] - '0')) % 25 == 0;
    return (mantissa){length, (int)significant, (int)places, significant < 3 || is_fraction};
}

void xp_survey_decimals(const char *text, xp_vocabulary *words) {
    while (*text) {
        const mantissa found = mantissa_at(text);
        if (!found.looks_exact && found.significant > words->most_significant)
            words->most_significant = found.significant;
        if (!found.looks_exact && found.places > words->most_places)
            words->most_places = found.places;
        text += found.length > 0 ? found.length : 1;
    }
}

/* A short decimal may have lost its last zeros, so it is as good as the tableau's longest, which
 * may have been rounded to so many places or to so many significant digits. */
static void set_literal_uncertainty(xp_vocabulary *words, mantissa typed, xp_term *term) {
    if (typed.places == 0 || words->most_places == 0)
        return;
    int missing = 0;
    if (typed.looks_exact || typed.significant < 6)
        missing = (int)fmax(0, fmin(words->most_places - typed.places,
                                    words->most_significant - typed.significant));
    term->uncertainty = pow(10, floor(log10(term->coefficient)) + 1 - typed.significant - missing);
    const int digits =
        missing + (typed.places > typed.significant ? typed.places : typed.significant);
    if (words->fewest_digits == 0 || digits < words->fewest_digits)
        words->fewest_digits = digits;
}

size_t xp_read_decimal(const char *text, double *value) {
    if (!isdigit((unsigned char)text[text[0] == '.']))
        return 0;
    const size_t length = mantissa_at(text).length;
    char digits[MAX_DIGITS + 16];
    *value = NAN;
    if (length > MAX_DIGITS)
        return length;
    memcpy(digits, text, length);
    digits[length] = '\0';
    const char *end = text + length;
    if (*end && strchr("eEdD", *end)) {
        const bool wide_minus = strncmp(end + 1, UNICODE_MINUS, 3) == 0;
        const bool negative = wide_minus || end[1] == '-';
        const char *exponent = end + 1 + (wide_minus ? 3 : negative || end[1] == '+');
        const size_t count = strspn(exponent, DIGITS);
        if (count > 0 && count < 10) {
            strncat(stpcpy(digits + length, negative ? "e-" : "e"), exponent, count);
            end = exponent + count;
        }
    }
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (plain) {
        const locale_t callers = uselocale(plain);
        *value = strtod(digits, NULL);
        uselocale(callers);
        freelocale(plain);
    }
    return (size_t)(end - text);
}

static bool parse_group(parser *p, const char *closing, xp_form *value) {
    return parse_sum(p, value) && (take(p, closing) || fault(p, "a bracket is not closed"));
}

static bool constant_of(parser *p, const xp_form *form, double *constant) {
    *constant = xp_form_at_zero(form);
    return xp_form_is_constant(form) ||
           fault(p, "a phi function cannot be a divisor, an exponent or an argument");
}

static int phi_order_of(const char *name) {
    const char *digit = strncmp(name, "phi", 3) == 0 ? name + 3 : name + (name[0] == 'p');
    return digit != name && isdigit((unsigned char)digit[0]) && digit[1] == '\0' ? digit[0] - '0'
                                                                                 : -1;
}

bool xp_name_is_reserved(const char *name) {
    return phi_order_of(name) >= 0 || xp_text_is_among(name, "pi sqrt cbrt");
}

static bool parse_phi(parser *p, int order, xp_form *value) {
    double scale = 1;
    if (order > EXPINT_MAX_PHI)
        return fault(p, "the highest phi function is p8");
    if (take(p, "[") && !(parse_group(p, "]", value) && constant_of(p, value, &scale)))
        return false;
    *value = xp_form_of(1, order, scale);
    return true;
}

static bool parse_root(parser *p, double (*root)(double), xp_form *value) {
    double argument = 0;
    if (!take(p, "("))
        return fault(p, "a root needs brackets");
    if (!parse_group(p, ")", value) || !constant_of(p, value, &argument))
        return false;
    const double uncertainty =
        root(fabs(argument) + xp_form_uncertainty(value)) - root(fabs(argument));
    *value = xp_form_of(root(argument), 0, 0);
    value->terms[0].uncertainty = uncertainty;
    return true;
}

static bool parse_name(parser *p, xp_form *value) {
    char name[MAX_NAME] = "";
    size_t length = 0;
    for (; is_letter(*p->at) || isdigit((unsigned char)*p->at); p->at++)
        if (length + 1 < MAX_NAME)
            name[length++] = xp_text_lower_char(*p->at);
    name[length] = '\0';
    if (strcmp(name, "sqrt") == 0 || strcmp(name, "cbrt") == 0)
        return parse_root(p, name[0] == 's' ? sqrt : cbrt, value);
    if (phi_order_of(name) >= 0)
        return parse_phi(p, phi_order_of(name), value);
    const xp_form *known = p->words->lookup ? p->words->lookup(name, p->words->context) : NULL;
    if (known || strcmp(name, "pi") == 0) {
        *value = known ? *known : xp_form_of(M_PI, 0, 0);
        return true;
    }
    if (strncmp(name, "nan", 3) == 0 || xp_text_is_among(name, "inf infinity"))
        return fault(p, "it is not finite");
    snprintf(p->fault, sizeof p->fault, "'%s' has no meaning here", name);
    return false;
}

static bool parse_atom(parser *p, xp_form *value) {
    /* NumPy 2 prints a scalar as a call of its type. */
    if (take(p, "(") || take(p, "np.float64(") || take(p, "np.complex128("))
        return parse_group(p, ")", value);
    double number = 0;
    const size_t bytes = xp_read_decimal(p->at, &number);
    if (bytes > 0) {
        *value = xp_form_of(number, 0, 0);
        set_literal_uncertainty(p->words, mantissa_at(p->at), value->terms);
        p->at += bytes;
        return !isnan(number) || fault(p, "it has too many digits");
    }
    if (is_letter(*p->at))
        return parse_name(p, value);
    return fault(p, *p->at ? "it has a stray character" : "a value is missing");
}

static bool multiply(parser *p, xp_form *value, const xp_form *factor) {
    return xp_form_multiply(value, factor) ||
           fault(p, "the product needs more than 32 terms, or phi functions above p8");
}

static bool parse_power(parser *p, xp_form *value) {
    if (!parse_atom(p, value))
        return false;
    if (!take(p, "^") && !take(p, "**"))
        return true;
    const xp_form base = *value;
    double exponent = 0;
    if (!parse_signed(p, value) || !constant_of(p, value, &exponent))
        return false;
    if (xp_form_is_constant(&base)) {
        const double number = xp_form_at_zero(&base), uncertainty = xp_form_uncertainty(&base);
        *value = xp_form_of(pow(number, exponent), 0, 0);
        if (uncertainty > 0 && number != 0)
            value->terms[0].uncertainty =
                fabs(value->terms[0].coefficient * exponent * uncertainty / number);
        return true;
    }
    if (exponent < 1 || exponent > MAX_DEPTH || exponent != floor(exponent))
        return fault(p, "only a real number can have this power");
    *value = base;
    for (int i = 1; i < (int)exponent; i++)
        if (!multiply(p, value, &base))
            return false;
    return true;
}

static bool parse_signed(parser *p, xp_form *value) {
    if (++p->depth > MAX_DEPTH)
        return fault(p, "it is nested too deeply");
    const bool negative = take_minus(p);
    if (!negative)
        take(p, "+");
    if (!parse_power(p, value))
        return false;
    if (negative)
        divide_form(value, -1, 0);
    p->depth--;
    return true;
}

static bool parse_product(parser *p, xp_form *value) {
    if (!parse_signed(p, value))
        return false;
    for (;;) {
        xp_form operand;
        if (take(p, "/")) {
            double divisor = 0;
            if (!parse_signed(p, &operand) || !constant_of(p, &operand, &divisor))
                return false;
            if (divisor == 0)
                return fault(p, "it divides by zero");
            divide_form(value, divisor, xp_form_uncertainty(&operand));
            continue;
        }
        if (!take(p, "*") && !is_letter(*p->at) && *p->at != '(')
            return true;
        if (!parse_signed(p, &operand) || !multiply(p, value, &operand))
            return false;
    }
}

static bool parse_sum(parser *p, xp_form *value) {
    if (!parse_product(p, value))
        return false;
    for (;;) {
        const bool negative = take_minus(p);
        if (!negative && !take(p, "+"))
            return true;
        xp_form operand;
        if (!parse_product(p, &operand))
            return false;
        if (!xp_form_add(value, negative ? -1 : 1, &operand))
            return fault(p, "it has more than 32 different phi terms");
    }
}

static bool parse_whole(parser *p, xp_form *value) {
    if (!parse_sum(p, value))
        return false;
    if (*p->at == ',')
        return fault(p, "write a decimal point, and no comma");
    if (*p->at)
        return fault(p, "something follows the value");
    for (int i = 0; i < value->count; i++)
        if (!isfinite(value->terms[i].coefficient) || !isfinite(value->terms[i].scale) ||
            !isfinite(value->terms[i].uncertainty))
            return fault(p, "it is not finite");
    return true;
}

expint_status xp_parse_weight(const char *text, xp_vocabulary *words, xp_form *weight,
                              expint_error *error) {
    parser p = {.at = text, .words = words};
    if (parse_whole(&p, weight))
        return EXPINT_OK;
    return XP_REFUSE(error, "'%.80s' is not a weight: %s", text, p.fault);
}
