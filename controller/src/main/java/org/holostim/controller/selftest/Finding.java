package org.holostim.controller.selftest;

import java.math.BigDecimal;
import java.math.MathContext;
import org.holostim.drivers.clock.Nanos;

/** The outcome of one check, and what was measured or why nothing was. */
public record Finding(String check, Verdict verdict, String detail) {
    private static final String UNPRINTABLE = "[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]+";

    /** A vendor's or a user's text may hold line breaks or codes, which suit neither a table nor XML. */
    public Finding {
        check = check.replaceAll(UNPRINTABLE, " ");
        detail = detail.replaceAll(UNPRINTABLE, " ");
    }

    /** A skipped check says nothing about the rig. */
    public enum Verdict {
        PASS,
        FAIL,
        SKIP
    }

    /** What a check returns. */
    record Result(Verdict verdict, String detail) {
        static Result skip(String why) {
            return new Result(Verdict.SKIP, why);
        }

        static Result of(boolean passed, String measured, String ifFailed) {
            return passed ? new Result(Verdict.PASS, measured) : new Result(Verdict.FAIL, measured + "; " + ifFailed);
        }

        static Result fail(String why) {
            return new Result(Verdict.FAIL, why);
        }
    }

    /** Three significant digits, which is all that these measurements have. */
    static String figure(double value) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value)
                        .round(new MathContext(3))
                        .stripTrailingZeros()
                        .toPlainString()
                : "none";
    }

    static String ms(long nanos) {
        return figure(Nanos.toMillis(nanos)) + " ms";
    }
}
