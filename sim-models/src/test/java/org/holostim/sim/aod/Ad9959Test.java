package org.holostim.sim.aod;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.HexFormat;
import java.util.stream.IntStream;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Pins;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Drives the pins by hand from the data sheet, with none of the encoder. */
class Ad9959Test {
    private final Ad9959 chip = new Ad9959(25, 25e6);
    private long now;
    private int profile;

    private void hold(int levels, int samples) {
        chip.clock(now, levels | profile);
        now += samples;
    }

    private void send(int bitsAtATime, String hex) {
        for (byte value : HexFormat.of().parseHex(hex.replace(" ", ""))) {
            for (int shift = 8 - bitsAtATime; shift >= 0; shift -= bitsAtATime) {
                int data = (value >> shift) & ((1 << bitsAtATime) - 1);
                hold(data, 1);
                hold(data | Pins.SCLK, 1);
            }
        }
        hold(Pins.CS, 1);
    }

    private void update() {
        hold(Pins.CS | Pins.IO_UPDATE, 6);
        hold(Pins.CS, 1);
    }

    private void pin(boolean high, int samples) {
        profile = high ? Pins.P0 : 0;
        hold(Pins.CS, samples);
    }

    private double mhz(int channel) {
        return chip.channel(channel).mhz((double) now);
    }

    @BeforeEach
    void enterFourBitModeAt500Megahertz() {
        send(1, "00 F6");
        update();
        send(4, "01 D00000");
        update();
        assertThat(chip.isLocked(now)).isFalse();
        now += 25_000;
        assertThat(chip.isLocked(now)).isTrue();
    }

    @Test
    void aWriteReachesTheEnabledChannelsAndWaitsForTheUpdate() {
        send(4, "00 56  04 26666666");
        assertThat(mhz(0)).isZero();
        update();
        assertThat(IntStream.range(0, 4).mapToDouble(this::mhz).toArray())
                .containsExactly(new double[] {75, 0, 75, 0}, within(1e-6));
    }

    @Test
    void withoutDwellAnEdgeStartsOneClimbThatSnapsBack() {
        send(4, "03 80C300  07 0101  04 26666666  08 000218DF  0A 2A7EF9DB");
        update();
        pin(true, 1);
        pin(false, 49);
        assertThat(mhz(0)).isCloseTo(79, within(1e-3));
        assertThat(chip.channel(0).chirpMhzPerUs((double) now)).isCloseTo(2, within(1e-5));
        now += 60;
        assertThat(mhz(0)).isCloseTo(75, within(1e-6));
    }

    @Test
    void withDwellItRestsAtTheTopAndComesDownAtItsOwnRate() {
        send(4, "03 804300  07 0201  04 26666666  08 000218DF  09 000218DF  0A 2A7EF9DB");
        update();
        pin(true, 500);
        assertThat(mhz(0)).isCloseTo(83, within(1e-3));
        pin(false, 50);
        assertThat(mhz(0)).isCloseTo(81, within(1e-3));
    }

    @Test
    void aRisingWordPastHalfTheClockIsAFallingFrequency() {
        send(4, "03 80C300  07 0101  04 D999999A  08 000218DF  0A DDB22D0F");
        update();
        pin(true, 50);
        assertThat(mhz(0)).isCloseTo(71, within(1e-3));
        assertThat(chip.channel(0).chirpMhzPerUs((double) now)).isCloseTo(-2, within(1e-5));
    }

    @Test
    void oneStrayClockEdgeSpoilsWhatFollowsUntilAReset() {
        hold(0, 1);
        hold(Pins.SCLK, 1);
        assertThatThrownBy(() -> send(4, "04 26666666 04 26666666")).isInstanceOf(DeviceException.class);
        hold(Pins.CS | Pins.MASTER_RESET, 6);
        send(1, "04 80000000");
        update();
        assertThat(mhz(3)).as("half of the bare reference").isEqualTo(12.5);
    }
}
