package interchange

import (
	"encoding/json"
	"io"
	"maps"

	"gridbse/gto"
	"gridbse/pipeline"
)

// fields is a JSON object whose values pass through unread.
type fields map[string]json.RawMessage

// qcInput is the part of an AtomicResult that says what was asked for.
type qcInput struct {
	SchemaName    string          `json:"schema_name"`
	SchemaVersion int             `json:"schema_version"`
	ID            json.RawMessage `json:"id,omitempty"`
	Molecule      json.RawMessage `json:"molecule"`
	Driver        string          `json:"driver"`
	Model         qcModel         `json:"model"`
	Keywords      fields          `json:"keywords"`
	Protocols     json.RawMessage `json:"protocols,omitempty"`
	Extras        fields          `json:"extras"`
}

type qcModel struct {
	Method string `json:"method"`
	Basis  string `json:"basis"`
}

type qcMolecule struct {
	SchemaName     string    `json:"schema_name"`
	SchemaVersion  int       `json:"schema_version"`
	Comment        string    `json:"comment,omitempty"`
	Symbols        []string  `json:"symbols"`
	Geometry       []float64 `json:"geometry"`
	Charge         int       `json:"molecular_charge"`
	Multiplicity   int       `json:"molecular_multiplicity"`
	FixCOM         bool      `json:"fix_com"`
	FixOrientation bool      `json:"fix_orientation"`
}

type qcProperties struct {
	Functions        int        `json:"calcinfo_nbasis"`
	Orbitals         int        `json:"calcinfo_nmo"`
	Alpha            int        `json:"calcinfo_nalpha"`
	Beta             int        `json:"calcinfo_nbeta"`
	Atoms            int        `json:"calcinfo_natom"`
	NuclearRepulsion float64    `json:"nuclear_repulsion_energy"`
	ReturnEnergy     float64    `json:"return_energy"`
	SCFEnergy        float64    `json:"scf_total_energy"`
	Dipole           [3]float64 `json:"scf_dipole_moment"`
	Iterations       int        `json:"scf_iterations"`
}

// qcAnswer is the return_result of the driver "properties".
type qcAnswer struct {
	Energy      float64    `json:"energy"`
	Dipole      [3]float64 `json:"dipole"`
	Excitations []float64  `json:"excitation_energies,omitempty"`
	Strengths   []float64  `json:"oscillator_strengths,omitempty"`
}

type qcResult struct {
	qcInput
	Properties   qcProperties    `json:"properties"`
	ReturnResult json.RawMessage `json:"return_result"`
	Success      bool            `json:"success"`
	Provenance   struct {
		Creator string `json:"creator"`
		Version string `json:"version"`
		Routine string `json:"routine"`
	} `json:"provenance"`
}

type qcFailure struct {
	Input   qcInput `json:"input_data"`
	Success bool    `json:"success"`
	Error   struct {
		Type    string `json:"error_type"`
		Message string `json:"error_message"`
	} `json:"error"`
}

// WriteQCSchema writes an AtomicResult, or a FailedOperation if the run stopped early.
// The job is nil unless the input was an AtomicInput. Keywords are the flags that decide the numbers.
func WriteQCSchema(w io.Writer, r *pipeline.Result, job *gto.Job, keywords map[string]string) error {
	input, err := newQCInput(r, job, keywords)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if r.Error != "" {
		failure := qcFailure{Input: input}
		failure.Error.Type, failure.Error.Message = "convergence_error", r.Error
		return encoder.Encode(failure)
	}
	hf := r.HF
	result := qcResult{qcInput: input, Success: true, Properties: qcProperties{
		Functions: r.Basis.Functions, Orbitals: len(hf.OrbitalEnergies), Alpha: hf.Occupied, Beta: hf.Occupied, Atoms: len(r.Geometry.Atoms),
		NuclearRepulsion: hf.NuclearRepulsion, ReturnEnergy: hf.Energy, SCFEnergy: hf.Energy, Dipole: hf.Dipole, Iterations: hf.Iterations,
	}}
	result.SchemaName = "qcschema_output"
	result.Provenance.Creator, result.Provenance.Version, result.Provenance.Routine = r.Program.Name, r.Program.Version, "gridbse/pipeline.Run"
	if result.ReturnResult, err = returnResult(r, input.Driver); err != nil {
		return err
	}
	return encoder.Encode(result)
}

func returnResult(r *pipeline.Result, driver string) (json.RawMessage, error) {
	if driver == "energy" {
		return json.Marshal(r.HF.Energy)
	}
	answer := qcAnswer{Energy: r.HF.Energy, Dipole: r.HF.Dipole}
	if r.BSE != nil {
		for _, s := range r.BSE.States {
			answer.Excitations, answer.Strengths = append(answer.Excitations, s.Energy), append(answer.Strengths, s.OscillatorStrength)
		}
	}
	return json.Marshal(answer)
}

// newQCInput repeats a job's identity, molecule and extras, and records the settings that were in force.
func newQCInput(r *pipeline.Result, job *gto.Job, keywords map[string]string) (input qcInput, err error) {
	var given struct {
		ID, Molecule, Protocols json.RawMessage
		Extras                  fields
	}
	input.Driver = "energy"
	if job != nil {
		input.Driver = job.Driver
		_ = json.Unmarshal(job.Input, &given) // a field of the wrong type is left out
	}
	input.SchemaName, input.SchemaVersion, input.ID, input.Protocols = "qcschema_input", 1, given.ID, given.Protocols
	input.Model = qcModel{"hf", r.Settings.Basis}
	if !r.Settings.GroundStateOnly {
		input.Model.Method = string(r.Settings.Model)
	}
	input.Keywords, input.Extras = fields{}, fields{}
	for key, text := range keywords {
		if input.Keywords[key] = json.RawMessage(text); !json.Valid([]byte(text)) {
			input.Keywords[key], _ = json.Marshal(text) // cannot fail for a string
		}
	}
	maps.Copy(input.Extras, given.Extras)
	if input.Extras["gridbse"], err = json.Marshal(r); err != nil {
		return input, err
	}
	input.Molecule, err = qcMoleculeOf(r.Geometry, given.Molecule)
	return input, err
}

// qcMoleculeOf returns the molecule as it was given, with its masses and fragments, unless a flag changed the charge.
func qcMoleculeOf(g pipeline.Geometry, given json.RawMessage) (json.RawMessage, error) {
	var declared struct {
		Charge float64 `json:"molecular_charge"`
	}
	if json.Unmarshal(given, &declared) == nil && declared.Charge == float64(g.Charge) {
		return given, nil
	}
	m := qcMolecule{SchemaName: "qcschema_molecule", SchemaVersion: 2, Comment: g.Comment, Charge: g.Charge, Multiplicity: 1, FixCOM: true, FixOrientation: true}
	for _, a := range g.Atoms {
		m.Symbols, m.Geometry = append(m.Symbols, a.Element), append(m.Geometry, a.Position[:]...)
	}
	return json.Marshal(m)
}
