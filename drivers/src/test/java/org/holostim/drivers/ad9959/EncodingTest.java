package org.holostim.drivers.ad9959;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.rig.DdsSpec;
import org.holostim.drivers.rig.DdsSpec.FallingRamp;
import org.junit.jupiter.api.Test;

class EncodingTest {
    private static DdsSpec dds(FallingRamp method, double sampleRateHz) {
        return new DdsSpec(25, 20, sampleRateHz, method, 200);
    }

    private static final DdsSpec MIRRORED = dds(FallingRamp.MIRRORED, 25e6);

    private static DdsPoint point(double chirp, int triggers) {
        return new DdsPoint(
                Collections.nCopies(4, Sweep.about(75, chirp, 20.0 / triggers - 0.2, MIRRORED)),
                triggers,
                DdsPoint.FULL);
    }

    private static String hex(byte[] bytes) {
        return HexFormat.of().withUpperCase().formatHex(bytes);
    }

    @Test
    void wordsAreThoseOfTheDataSheetsFormulas() {
        assertThat(Sweep.about(75, 0, 20, MIRRORED)).isEqualTo(new Sweep(0x26666666L, 0, 0, false));
        Sweep fast = Sweep.about(75, -2, 4, MIRRORED);
        assertThat(List.of(fast.stepWord(), (long) fast.steps())).containsExactly(137_439L, 500L);
        assertThat(fast.startMhz(MIRRORED)).isCloseTo(79, within(1e-5));
        assertThat(fast.endMhz(MIRRORED)).isCloseTo(71, within(1e-5));
        assertThat(fast.chirpMhzPerUs(MIRRORED)).isCloseTo(-2, within(1e-5)).isNotEqualTo(-2);
        assertThat(hex(Registers.setUp(MIRRORED))).isEqualTo("01D00000" + "0380C300" + "070101");
        assertThat(hex(Registers.setUp(dds(FallingRamp.HIDDEN_RISE, 25e6)))).contains("03804310");
    }

    @Test
    void aFallingRampIsMirroredOrHidesItsRise() {
        var falling = new DdsPoint(Collections.nCopies(4, new Sweep(0x26666666L - 1000, 2, 500, true)), 1, 512);
        assertThat(hex(Registers.point(falling, FallingRamp.MIRRORED, false)))
                .hasSize(2 * 68)
                .startsWith("0016" + "04D999999A" + "0AD9999D82" + "0800000002" + "0026");
        assertThat(hex(Registers.point(falling, FallingRamp.HIDDEN_RISE, true)))
                .hasSize(2 * 92)
                .startsWith("0016" + "042666627E" + "0A26666666" + "08FFFFFFFF" + "0900000002" + "06001200" + "0026");
    }

    @Test
    void aSampleRateThatCannotLoadAPointIsRefusedWithTheArithmetic() {
        assertThatThrownBy(() -> new Dwells(dds(FallingRamp.MIRRORED, 10e6), 20, false))
                .hasMessageContainingAll("68 bytes x 4 samples", "27.50 µs", "20.00 µs", "13750000 Hz");
        assertThat(new Dwells(dds(FallingRamp.MIRRORED, 15e6), 20, false).samples())
                .isEqualTo(300);
        assertThatThrownBy(() -> new Dwells(dds(FallingRamp.HIDDEN_RISE, 15e6), 20, false))
                .hasMessageContaining("88 bytes");
    }

    private static long[] risingEdges(short[] words, int line) {
        return IntStream.range(1, words.length)
                .filter(i -> (words[i] & ~words[i - 1] & line) != 0)
                .asLongStream()
                .toArray();
    }

    @Test
    void eachPointHasOneUpdateAndItsRampsStartOnTheProfilePins() {
        var dwells = new Dwells(MIRRORED, 20, false);
        List<DdsPoint> points = List.of(point(0.15, 3), point(0, 1), point(-1, 5));
        int lead = PointStream.leadSamples(dwells, points.getFirst());
        var stream = new PointStream(dwells, points, 1, new long[] {lead}, lead + 1550);
        short[] words = new short[1551];
        stream.fill(lead - 1, words, words.length);

        assertThat(risingEdges(words, Pins.IO_UPDATE)).containsExactly(1, 501, 1001);
        assertThat(risingEdges(words, Pins.P0 << 3)).containsExactly(2, 168, 335, 1002, 1102, 1202, 1302, 1402);
        assertThat(risingEdges(words, Pins.SCLK)).hasSize(3 * 2 * 68);
        assertThat(risingEdges(words, Pins.MASTER_RESET))
                .as("the sound is off at the end")
                .containsExactly(1501);
    }

    @Test
    void anHourOfPinsReadsTheSameInAnyPiecesAndAtAnyPlace() {
        var dwells = new Dwells(MIRRORED, 20, false);
        List<DdsPoint> points =
                IntStream.range(0, 1000).mapToObj(n -> point(n / 500.0 - 1, 5)).toList();
        var stream = new PointStream(dwells, points, 180_000, new long[] {50_000}, 90_000_100_000L);
        short[] early = new short[4000];
        short[] late = new short[4000];
        stream.fill(51_234, early, early.length);
        for (int at = 0; at < late.length; at += 125) {
            short[] piece = new short[125];
            stream.fill(89_999_500_000L + 51_234 + at, piece, piece.length);
            System.arraycopy(piece, 0, late, at, piece.length);
        }
        assertThat(late).isEqualTo(early);
    }
}
