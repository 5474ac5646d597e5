package org.holostim.twin.view;

import java.util.Locale;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.TargetCheck;

/** What the viewer calls things. */
final class Words {
    private static final int MAX_LENGTH = 300;

    private Words() {}

    /** Users' text may be long, or hold line breaks. */
    static String line(String text) {
        return (text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) + "…" : text).replaceAll("\\p{Cc}+", " ");
    }

    static String name(TargetCheck target) {
        String label = target.asked().label();
        return label.isEmpty() ? "#" + target.index() : label.length() > 24 ? label.substring(0, 24) + "…" : label;
    }

    static String engine(String engine) {
        return switch (engine) {
            case "slm" -> "SLM";
            case "aod" -> "AODs";
            case "scan" -> "galvo scan";
            default -> "galvos";
        };
    }

    /** As seconds, or with minutes and hours once there are any. */
    static String time(double seconds, int decimals) {
        long whole = (long) (seconds + 0.5 * Math.pow(10, -decimals));
        if (whole < 60) {
            return Numbers.fixed(seconds, decimals) + " s";
        }
        String rest = Numbers.fixed(100 + Math.max(0, seconds - whole + whole % 60), decimals)
                .substring(1);
        return whole < 3600
                ? whole / 60 + ":" + rest
                : String.format(Locale.ROOT, "%d:%02d:%s", whole / 3600, whole / 60 % 60, rest);
    }
}
