package org.holostim.twin.view;

import javafx.scene.paint.Color;
import javafx.scene.text.Font;
import org.holostim.twin.chart.Plot;
import org.holostim.twin.check.TargetCheck;

/** The canvases' colours, which viewer.css repeats for the controls. Pass and fail also differ in lightness and shape. */
final class Palette {
    static final Color PANEL = Color.web("#1a1e25");
    static final Color WELL = Color.web("#0e1014");
    static final Color GRID = Color.web("#2d343f");
    static final Color MUTED = Color.web("#8f99a8");
    static final Color TEXT = Color.web("#dde2e9");
    static final Color ASKED = Color.web("#5cc8ec");
    static final Color DELIVERED = Color.web("#ffd670");
    static final Color PASS = Color.web("#5fd39a");
    static final Color FAIL = Color.web("#ff5d6c");
    static final Color GHOST = Color.web("#bf9bff");
    static final Color WARNING = Color.web("#ffa24d");
    static final Color PICKED = Color.WHITE;
    static final Font SMALL = Font.font(11);

    private Palette() {}

    static Color faint(Color colour, double opacity) {
        return colour.deriveColor(0, 1, 1, opacity);
    }

    static Color of(TargetCheck target) {
        return target.passed() ? ASKED : FAIL;
    }

    static Color of(Plot.Style style) {
        return switch (style) {
            case COMMANDED -> ASKED;
            case TRUE -> DELIVERED;
            case RECORDED -> PASS;
        };
    }

    static Color ofEngine(String engine) {
        return switch (engine) {
            case "slm" -> DELIVERED;
            case "aod" -> GHOST;
            default -> ASKED;
        };
    }
}
