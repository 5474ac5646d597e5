package org.holostim.twin.chart;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;

class ColourMapTest {
    /** CIE's L*, which is not the measure that the map was built on. */
    private static double lightness(int argb) {
        IntToDoubleFunction linear = shift -> Math.pow((((argb >> shift) & 0xFF) / 255.0 + 0.055) / 1.055, 2.4);
        return 116
                        * Math.cbrt(0.2126 * linear.applyAsDouble(16)
                                + 0.7152 * linear.applyAsDouble(8)
                                + 0.0722 * linear.applyAsDouble(0))
                - 16;
    }

    @Test
    void itsLightnessRisesEvenly() {
        for (int tenth = 2; tenth <= 10; tenth++) {
            assertThat(lightness(ColourMap.argb(tenth / 10.0)) - lightness(ColourMap.argb((tenth - 1) / 10.0)))
                    .isBetween(8.5, 12.0);
        }
        assertThat(ColourMap.argb(Double.NEGATIVE_INFINITY)).isEqualTo(ColourMap.argb(0));
    }
}
