package org.holostim.twin.view;

import java.util.List;
import javafx.beans.property.BooleanProperty;
import javafx.scene.paint.Color;
import javafx.scene.text.TextAlignment;
import org.holostim.twin.chart.ColourMap;

/** What the slices' colours mean. */
final class ColourBar extends Surface {
    private static final List<String> DECADES = List.of("10⁻⁴", "10⁻³", "0.01", "0.1", "1");
    private static final List<String> QUARTERS = List.of("0", "0.25", "0.5", "0.75", "1");

    private final BooleanProperty logarithmic;

    ColourBar(BooleanProperty logarithmic) {
        this.logarithmic = logarithmic;
        setMinWidth(74);
        setPrefWidth(74);
        repaintOn(logarithmic);
    }

    static Color colour(double height) {
        int argb = ColourMap.argb(height);
        return Color.rgb((argb >> 16) & 0xFF, (argb >> 8) & 0xFF, argb & 0xFF);
    }

    @Override
    void paint(double width, double height) {
        double length = height - 20;
        for (int y = 0; y < length; y++) {
            box(8, 10 + y, 12, 1, colour(1 - y / length));
        }
        for (int i = 0; i < DECADES.size(); i++) {
            double y = 10 + length * (1 - i / (DECADES.size() - 1.0));
            box(20, y, 3, 1, Palette.MUTED);
            text((logarithmic.get() ? DECADES : QUARTERS).get(i), 26, y, Palette.MUTED, TextAlignment.LEFT);
        }
        pen.translate(width - 10, height / 2);
        pen.rotate(-90);
        text("of the strongest target's peak", 0, 0, Palette.MUTED, TextAlignment.CENTER);
    }
}
