package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;

/** Stands in for standard error while serving. A console that takes no text, as when some is selected in it, then holds up no thread. */
final class PatientConsole extends OutputStream {
    private static final int MOST_BYTES = 1 << 20;
    private static final long LAST_WORDS_MS = 500;

    private final PrintStream console;
    private final ByteArrayOutputStream waiting = new ByteArrayOutputStream();
    private final Thread writer;
    private long lostBytes;
    private boolean closed;

    PatientConsole(PrintStream console) {
        this.console = console;
        writer = Thread.ofPlatform().daemon().name("console").unstarted(this::copy);
        writer.start();
    }

    @Override
    public void write(int one) {
        write(new byte[] {(byte) one}, 0, 1);
    }

    @Override
    public synchronized void write(byte[] bytes, int from, int length) {
        if (lostBytes > 0 || waiting.size() + length > MOST_BYTES) {
            lostBytes += length;
        } else {
            waiting.write(bytes, from, length);
        }
        notifyAll();
    }

    private void copy() {
        try {
            for (byte[] text = next(); text.length > 0; text = next()) {
                console.write(text, 0, text.length);
                console.flush();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns nothing only at the end. */
    private synchronized byte[] next() throws InterruptedException {
        while (waiting.size() == 0 && lostBytes == 0 && !closed) {
            wait();
        }
        if (lostBytes > 0) {
            waiting.writeBytes("%n%s%n"
                    .formatted(Cli.line(lostBytes + " bytes of this log were lost while the console was blocked"))
                    .getBytes(UTF_8));
            lostBytes = 0;
        }
        byte[] text = waiting.toByteArray();
        waiting.reset();
        return text;
    }

    /** Gives the console a moment to take what is left. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            notifyAll();
        }
        try {
            writer.join(LAST_WORDS_MS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
