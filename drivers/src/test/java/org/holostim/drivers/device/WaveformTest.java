package org.holostim.drivers.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class WaveformTest {
    @Test
    void oneThatWouldLeaveTheOutputHighCannotBeBuilt() {
        assertThatThrownBy(() -> new Waveform(1000, List.of(new Waveform.Run(0, 1), new Waveform.Run(0.5, 1))))
                .hasMessageContaining("end at 0 V");
        assertThatThrownBy(() -> new Waveform(1000, List.of())).hasMessageContaining("end at 0 V");
    }

    @Test
    void aRunNeedsAFiniteVoltageAndALength() {
        assertThatThrownBy(() -> new Waveform.Run(Double.NaN, 1)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> new Waveform.Run(1, 0)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void lastsAsLongAsItsSamples() {
        assertThat(new Waveform(500_000, List.of(new Waveform.Run(1, 5000), new Waveform.Run(0, 1))).durationNanos())
                .isEqualTo(10_002_000);
    }
}
