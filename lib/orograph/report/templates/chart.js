export const PLOTLY_CONFIG = { responsive: true, displayModeBar: false };
