package org.holostim.drivers.daqmx;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/** Makes the channels of one rig's tasks, each with the range that the rig needs. */
record Channels(Daqmx daq, DaqWiring wiring, Rig rig) {
    /** The analog copy has this voltage at the laser's full power. */
    static final double COPY_VOLTS = 5;

    static String role(List<Signal> signals) {
        return "daqmx." + signals.stream().map(Signal::key).collect(Collectors.joining(", "));
    }

    /** The signals must be of one kind. Digital lines share one channel, whose words have each at its place in the port. */
    void add(Task task, List<Signal> signals) {
        Signal.Port port = signals.getFirst().port();
        if (port != Signal.Port.ANALOG_OUT && port != Signal.Port.ANALOG_IN) {
            String lines = signals.stream().map(wiring::name).collect(Collectors.joining(","));
            task.call((api, handle) -> api.createDOChan(handle, lines, "", Api.ALL_LINES));
            return;
        }
        for (Signal signal : signals) {
            String name = wiring.name(signal);
            double volts = rangeVolts(signal);
            task.call((api, handle) -> port == Signal.Port.ANALOG_OUT
                    ? api.createAOVoltageChan(handle, name, "", -volts, volts, Api.VOLTS, null)
                    : api.createAIVoltageChan(handle, name, "", terminals(signal), -volts, volts, Api.VOLTS, null));
        }
    }

    private double rangeVolts(Signal signal) {
        return switch (signal) {
            case MODULATOR ->
                Math.min(10, Math.floor(rig.laser().volts(rig.laser().maxPowerMw())) + 1);
            case GALVO_X, GALVO_Y -> rig.galvos().orElseThrow().maxVolts();
            case POWER_COPY -> COPY_VOLTS;
            case PMT -> wiring.inputs().pmtRangeVolts();
            default -> wiring.inputRangeVolts();
        };
    }

    private int terminals(Signal signal) {
        return switch (signal == Signal.PMT
                ? wiring.inputs().pmtTerminals()
                : wiring.inputs().feedbackTerminals()) {
            case DEFAULT -> Api.DEFAULT_TERMINALS;
            case RSE -> Api.RSE;
            case NRSE -> Api.NRSE;
            case DIFFERENTIAL -> Api.DIFFERENTIAL;
        };
    }

    /** The board whose analog outputs' clock and start all other tasks follow. */
    String leader() {
        return wiring.board(wiring.has(Signal.MODULATOR) ? Signal.MODULATOR : Signal.GALVO_X);
    }

    /** The wired lines that carry a waveform's marks. */
    List<Signal> marks() {
        return Stream.of(Signal.LIGHT, Signal.SLM_TRIGGER).filter(wiring::has).toList();
    }

    /** A line's place in its port's word, or 0 if it is not wired. */
    int bit(Signal line) {
        return wiring.has(line) ? 1 << Integer.parseInt(wiring.name(line).replaceAll(".*\\D", "")) : 0;
    }
}
