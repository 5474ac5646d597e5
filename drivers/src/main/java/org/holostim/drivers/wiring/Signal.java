package org.holostim.drivers.wiring;

import java.util.Locale;

/** What can be wired to an NI board. The rig file's key is the name in lower case. */
public enum Signal {
    MODULATOR(Port.ANALOG_OUT),
    GALVO_X(Port.ANALOG_OUT),
    GALVO_Y(Port.ANALOG_OUT),
    PMT(Port.ANALOG_IN),
    FEEDBACK_X(Port.ANALOG_IN),
    FEEDBACK_Y(Port.ANALOG_IN),
    SHUTTER(Port.LINE),
    SHUTTER_SENSE(Port.LINE),
    INTERLOCK(Port.LINE),
    LOOPBACK(Port.LINE),
    TRIGGER(Port.TERMINAL),
    FRAME_COUNTER(Port.COUNTER),
    FRAME_CLOCK(Port.TERMINAL),
    DDS(Port.LINES),
    DDS_CLOCK(Port.TERMINAL),
    REFERENCE_CLOCK(Port.TERMINAL),
    POWER_COPY(Port.ANALOG_OUT),
    LIGHT(Port.LINE),
    LIGHT_RETURN(Port.TERMINAL),
    FRAME_RESET(Port.TERMINAL),
    TRIGGER_COUNTER(Port.COUNTER),
    SLM_TRIGGER(Port.LINE),
    SLM_FLIP(Port.TERMINAL),
    SLM_FLIP_COUNTER(Port.COUNTER);

    /** Each takes one name only: a list or a range would change the layout of the samples. */
    public enum Port {
        ANALOG_OUT("ao\\d+", "Dev1/ao0"),
        ANALOG_IN("ai\\d+", "Dev1/ai0"),
        LINE("port\\d+/line\\d+", "Dev1/port0/line0"),
        LINES("port\\d+(_16|_32|:\\d+)?(/line0:\\d+)?", "Dev3/port0_16"),
        COUNTER("ctr\\d+", "Dev1/ctr0"),
        TERMINAL("[\\w/]+", "/Dev1/PFI0");

        final String pattern;
        final String example;

        Port(String onBoard, String example) {
            pattern = "(?i)/?[\\w-]+/" + onBoard;
            this.example = example;
        }
    }

    private final Port port;

    Signal(Port port) {
        this.port = port;
    }

    public Port port() {
        return port;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
