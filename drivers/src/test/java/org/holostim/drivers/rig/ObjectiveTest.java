package org.holostim.drivers.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;

class ObjectiveTest {
    private static double at(int n, int m, double x, double y) {
        return new Objective(Objective.Defocus.PARAXIAL, List.of(new Objective.Zernike(n, m, 0.5)))
                        .aberrationWaves()
                        .applyAsDouble(x, y)
                / 0.5;
    }

    @Test
    void termsAreThoseOfNollsTable() {
        double r = 0.7;
        double angle = 0.4;
        double x = r * Math.cos(angle);
        double y = r * Math.sin(angle);
        assertThat(new double[] {
                    at(1, -1, x, y), at(2, 0, x, y), at(2, 2, x, y), at(3, -1, x, y), at(3, 3, x, y), at(4, 0, x, y)
                })
                .containsExactly(
                        new double[] {
                            2 * y,
                            Math.sqrt(3) * (2 * r * r - 1),
                            Math.sqrt(6) * r * r * Math.cos(2 * angle),
                            Math.sqrt(8) * (3 * r * r * r - 2 * r) * Math.sin(angle),
                            Math.sqrt(8) * r * r * r * Math.cos(3 * angle),
                            Math.sqrt(5) * (6 * r * r * r * r - 6 * r * r + 1)
                        },
                        within(1e-12));
    }
}
