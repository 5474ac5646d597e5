package org.holostim.twin.check;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Tolerances;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.devices.Shot;
import org.holostim.sim.galvo.MirrorPair;

/** Follows the mirrors through part of a waveform, for a picture of their path. */
final class Trails {
    private static final int MAX_STOPS = 6000;
    private static final int MAX_STEPS = 500_000;

    private Trails() {}

    /** @param carried where the focus is with the galvos centred */
    static Evidence.Trail of(
            Rig rig,
            Truth truth,
            Shot shot,
            long first,
            long samples,
            SamplePoint carried,
            OptionalDouble worstUm,
            Tolerances tolerances) {
        GalvoSpec spec = rig.galvos().orElseThrow();
        Waveform waveform = shot.waveform();
        var mirrors = new MirrorPair(spec, truth.scanners(), waveform, shot.held());
        List<Evidence.Stop> stops = new ArrayList<>();
        long end = Math.min(first + samples, waveform.sampleAt(shot.toNanos() - shot.startNanos()) + 1);
        end = Math.min(end, waveform.samples());
        for (long sample = first;
                sample < end && stops.size() < MAX_STEPS;
                sample = Math.max(
                        sample + 1,
                        Math.min(mirrors.stillUntil(), waveform.modulator().steadyUntil(sample)) - 1)) {
            mirrors.moveTo(sample);
            stops.add(new Evidence.Stop(
                    (sample - first) * 1e6 / waveform.sampleRateHz(),
                    truth.landing(carried.plus(
                            mirrors.commandVolts(0) * spec.umPerVolt(), mirrors.commandVolts(1) * spec.umPerVolt(), 0)),
                    truth.landing(carried.plus(mirrors.beamUm(0), mirrors.beamUm(1), 0)),
                    waveform.modulator().at(sample) != 0));
        }
        int stride = Math.ceilDiv(stops.size(), MAX_STOPS);
        return new Evidence.Trail(
                IntStream.range(0, stops.size())
                        .filter(i -> i % stride == 0)
                        .mapToObj(stops::get)
                        .toList(),
                worstUm,
                tolerances.pathUm(),
                spec.somaDiameterUm() / 2);
    }
}
