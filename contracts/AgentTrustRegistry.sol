// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccessControlUpgradeable} from "@openzeppelin/contracts-upgradeable/access/AccessControlUpgradeable.sol";
import {UUPSUpgradeable} from "@openzeppelin/contracts/proxy/utils/UUPSUpgradeable.sol";
import {MulticallUpgradeable} from "@openzeppelin/contracts-upgradeable/utils/MulticallUpgradeable.sol";
import {IAgentAttestations} from "./interfaces/IAgentAttestations.sol";
import {IAgentNames} from "./interfaces/IAgentNames.sol";
import {IAgentReports} from "./interfaces/IAgentReports.sol";
import {IAgentTrustRegistry} from "./interfaces/IAgentTrustRegistry.sol";
import {Actions} from "./libraries/Actions.sol";
import {Attestations} from "./libraries/Attestations.sol";
import {Capabilities} from "./libraries/Capabilities.sol";
import {Conduct} from "./libraries/Conduct.sol";
import {Hooks} from "./libraries/Hooks.sol";
import {Names} from "./libraries/Names.sol";
import {Scoring} from "./libraries/Scoring.sol";
import {Agent, Operator, Standing, Store, Validator} from "./libraries/Store.sol";
import {Timeline} from "./libraries/Timeline.sol";
import {Validators} from "./libraries/Validators.sol";
import {SignedCalls} from "./SignedCalls.sol";

/// @title Agent Trust Registry
/// @notice Deploy it behind an ERC-1967 proxy. `IAgentTrustRegistry` documents every function.
/// @dev This contract says who may call what. The rules live in linked libraries, which keeps it under the size limit;
/// only the views and `recordAction`, which are called most, run here and so save a delegate call.
contract AgentTrustRegistry is
    IAgentTrustRegistry,
    AccessControlUpgradeable,
    SignedCalls,
    UUPSUpgradeable,
    MulticallUpgradeable
{
    bytes32 public constant CURATOR_ROLE = keccak256("CURATOR_ROLE");
    bytes32 public constant GUARDIAN_ROLE = keccak256("GUARDIAN_ROLE");
    bytes32 public constant REPORTER_ROLE = keccak256("REPORTER_ROLE");

    modifier write() {
        _beginWrite();
        _;
    }

    modifier asReporter() {
        _checkRole(REPORTER_ROLE);
        _beginWrite();
        _;
    }

    /// @dev The curator works through a pause, which may be there to give it time.
    modifier asCurator() {
        _checkRole(CURATOR_ROLE);
        Hooks.noteWrite();
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor() {
        _disableInitializers();
    }

    /// @notice Sets up a new proxy.
    /// @param admin Gets every role.
    /// @param relayer Gets every role but admin. The zero address for none.
    function initialize(address admin, address relayer) external initializer {
        if (admin == address(0) || admin == relayer) revert InvalidAdmin(admin);
        __EIP712_init("AgentTrustRegistry", "1");
        _grantRole(DEFAULT_ADMIN_ROLE, admin);
        _grantWorkingRoles(admin);
        if (relayer != address(0)) _grantWorkingRoles(relayer);
    }

    // Names

    /// @inheritdoc IAgentTrustRegistry
    function registerAgent(
        string calldata agentDid,
        string calldata operatorDid,
        string[] calldata capabilities
    ) external write {
        _register(agentDid, operatorDid, capabilities, msg.sender, false, new address[](0));
    }

    /// @inheritdoc IAgentNames
    function registerAgentBySig(
        Registration calldata registration,
        Authorization[] calldata authorizations
    ) external write {
        _register(
            registration.agentDid,
            registration.operatorDid,
            registration.capabilities,
            registration.controller,
            registration.activate,
            _signersOfRegistration(registration, authorizations)
        );
    }

    /// @inheritdoc IAgentNames
    function setCapabilities(string calldata agentDid, string[] calldata capabilities) external write {
        Names.setCapabilities(agentDid, capabilities);
    }

    /// @inheritdoc IAgentNames
    function proposeController(string calldata agentDid, address proposed) external write {
        Names.proposeController(agentDid, proposed);
    }

    /// @inheritdoc IAgentNames
    function acceptController(string calldata agentDid, string calldata operatorDid) external write {
        Names.acceptController(agentDid, operatorDid);
    }

    /// @inheritdoc IAgentNames
    function setAgentProven(string calldata agentDid, address controller, bool proven) external asCurator {
        Names.setAgentProven(agentDid, controller, proven);
    }

    /// @inheritdoc IAgentNames
    function setOperatorProven(string calldata operatorDid, address owner, bool proven) external asCurator {
        Names.setOperatorProven(operatorDid, owner, proven);
    }

    /// @inheritdoc IAgentNames
    function reclaimAgentDid(string calldata agentDid, address claimant) external asCurator {
        Names.reclaimAgentDid(agentDid, claimant);
    }

    /// @inheritdoc IAgentNames
    function reclaimOperatorDid(string calldata operatorDid, address claimant) external asCurator {
        Names.reclaimOperatorDid(operatorDid, claimant);
    }

    // States and autonomy

    /// @inheritdoc IAgentTrustRegistry
    function setAgentState(string calldata agentDid, AgentState state) external {
        _setState(agentDid, state, hasRole(GUARDIAN_ROLE, msg.sender));
    }

    /// @inheritdoc IAgentTrustRegistry
    function setOwnAgentState(string calldata agentDid, AgentState state) external {
        _setState(agentDid, state, false);
    }

    /// @inheritdoc IAgentTrustRegistry
    function decommissionAgent(string calldata agentDid) external {
        _setState(agentDid, AgentState.Decommissioned, hasRole(GUARDIAN_ROLE, msg.sender));
    }

    /// @inheritdoc IAgentTrustRegistry
    function promoteAgent(string calldata agentDid, AutonomyLevel level) external write {
        _promote(agentDid, level, msg.sender, hasRole(REPORTER_ROLE, msg.sender));
    }

    /// @inheritdoc IAgentTrustRegistry
    function promoteAgentBySig(
        string calldata agentDid,
        AutonomyLevel level,
        Authorization calldata authorization
    ) external write {
        _promote(agentDid, level, _signerOfPromotion(agentDid, uint8(level), authorization), false);
    }

    /// @inheritdoc IAgentTrustRegistry
    function refresh(string calldata agentDid) external write {
        Conduct.refresh(agentDid);
    }

    // Reports

    /// @inheritdoc IAgentTrustRegistry
    function recordAction(string calldata agentDid, bool success) external asReporter {
        Actions.record(agentDid, success ? 1 : 0, success ? 0 : 1);
    }

    /// @inheritdoc IAgentReports
    function recordActions(ActionBatch[] calldata batches) external asReporter {
        for (uint256 i; i < batches.length; ++i) {
            ActionBatch calldata batch = batches[i];
            if (batch.successes == 0 && batch.failures == 0) revert EmptyBatch(i);
            Actions.record(batch.agentDid, batch.successes, batch.failures);
        }
    }

    /// @inheritdoc IAgentTrustRegistry
    function updateTrustScore(string calldata agentDid, int8 delta, string calldata reason) external asReporter {
        Conduct.updateTrustScore(agentDid, delta, reason);
    }

    /// @inheritdoc IAgentReports
    function recordVerification(string calldata agentDid, bool passed) external asReporter {
        Conduct.recordVerification(agentDid, passed);
    }

    /// @inheritdoc IAgentReports
    function reportScopeViolation(string calldata agentDid, string calldata reason) external asReporter {
        Conduct.reportScopeViolation(agentDid, reason);
    }

    /// @inheritdoc IAgentReports
    function reportComplaint(string calldata agentDid, string calldata reason) external asReporter {
        Conduct.reportComplaint(agentDid, reason);
    }

    /// @inheritdoc IAgentReports
    function reportDelegation(string calldata agentDid, bool valid) external asReporter {
        _setDelegation(agentDid, Party.Reporter, valid);
    }

    /// @inheritdoc IAgentReports
    function revokeDelegation(string calldata agentDid) external write {
        _setDelegation(agentDid, Party.Controller, false);
    }

    /// @inheritdoc IAgentReports
    function restoreDelegation(string calldata agentDid) external write {
        _setDelegation(agentDid, Party.Controller, true);
    }

    // Validators and attestations

    /// @inheritdoc IAgentAttestations
    function addValidator(
        string calldata validatorDid,
        string calldata name,
        ValidatorType validatorType,
        address account,
        bool isHook
    ) external asCurator {
        Validators.add(validatorDid, name, validatorType, account, isHook);
    }

    /// @inheritdoc IAgentAttestations
    function removeValidator(string calldata validatorDid) external asCurator {
        Validators.remove(validatorDid);
    }

    /// @inheritdoc IAgentAttestations
    function setValidatorConsent(string calldata agentDid, string calldata validatorDid, bool given) external write {
        Attestations.setConsent(agentDid, validatorDid, given);
    }

    /// @inheritdoc IAgentTrustRegistry
    function addAttestation(string calldata agentDid, string calldata validatorDid, uint8 score) external write {
        Attestations.attest(agentDid, validatorDid, score, 0, 0, msg.sender);
    }

    /// @inheritdoc IAgentAttestations
    function attest(AttestationRequest calldata request) external write {
        _attest(request, msg.sender);
    }

    /// @inheritdoc IAgentAttestations
    function attestBySig(AttestationRequest calldata request, Authorization calldata authorization) external write {
        _attest(request, _signerOfAttestation(request, authorization));
    }

    /// @inheritdoc IAgentAttestations
    function revokeAttestation(string calldata agentDid, string calldata validatorDid) external write {
        _revoke(agentDid, validatorDid, msg.sender);
    }

    /// @inheritdoc IAgentAttestations
    function revokeAttestationBySig(
        string calldata agentDid,
        string calldata validatorDid,
        Authorization calldata authorization
    ) external write {
        _revoke(agentDid, validatorDid, _signerOfRevocation(agentDid, validatorDid, authorization));
    }

    /// @inheritdoc IAgentAttestations
    function pruneAttestation(string calldata agentDid, string calldata validatorDid) external write {
        Attestations.prune(agentDid, validatorDid);
    }

    /// @inheritdoc IAgentAttestations
    function requestValidation(
        string calldata agentDid,
        string calldata validatorDid,
        bytes calldata attestationData
    ) external write {
        Attestations.requestValidation(agentDid, validatorDid, attestationData);
    }

    // Pause

    /// @inheritdoc IAgentTrustRegistry
    function pause() external onlyRole(GUARDIAN_ROLE) write {
        Store.root().paused = true;
        emit Paused(msg.sender);
    }

    /// @inheritdoc IAgentTrustRegistry
    function unpause() external onlyRole(GUARDIAN_ROLE) {
        if (!Store.root().paused) revert ExpectedPause();
        Store.root().paused = false;
        emit Unpaused(msg.sender);
    }

    // Views

    /// @inheritdoc IAgentTrustRegistry
    function paused() external view returns (bool) {
        return Store.root().paused;
    }

    /// @inheritdoc IAgentTrustRegistry
    function getAgent(string calldata agentDid) external view returns (AgentRecord memory) {
        Agent storage agent = Store.agent(keccak256(bytes(agentDid)));
        Standing memory standing = agent.standing;
        if (standing.registeredAt == 0) revert UnknownAgent(agentDid);
        uint256 lastUpdated = standing.updatedAt;
        Timeline.advance(standing, agent);
        return
            AgentRecord({
                agentDid: agentDid,
                operatorDid: Store.root().textOf[agent.operatorName],
                trustScore: Scoring.scoreAt(standing, block.timestamp, standing.seatPoints),
                state: standing.state,
                autonomy: standing.level,
                registeredAt: standing.registeredAt,
                lastUpdated: lastUpdated,
                totalActions: standing.totalActions,
                successfulActions: standing.successfulActions,
                capabilities: Capabilities.read(agent)
            });
    }

    /// @inheritdoc IAgentTrustRegistry
    function isTrusted(string calldata agentDid, uint8 minScore, AutonomyLevel minLevel) external view returns (bool) {
        Agent storage agent = Store.agent(keccak256(bytes(agentDid)));
        Standing memory standing = agent.standing;
        if (standing.state != AgentState.Active || !Scoring.isDelegated(standing)) return false;
        Timeline.advance(standing, agent);
        return
            standing.level >= minLevel && Scoring.scoreAt(standing, block.timestamp, standing.seatPoints) >= minScore;
    }

    /// @inheritdoc IAgentNames
    function getAgentHolding(string calldata agentDid) external view returns (Holding memory) {
        Agent storage agent = Store.agent(keccak256(bytes(agentDid)));
        return Holding({holder: agent.controller, generation: agent.generation, proof: agent.proof});
    }

    /// @inheritdoc IAgentNames
    function getOperatorHolding(string calldata operatorDid) external view returns (Holding memory) {
        Operator storage operator = Store.root().operators[keccak256(bytes(operatorDid))];
        return Holding({holder: operator.owner, generation: operator.generation, proof: operator.proof});
    }

    /// @inheritdoc IAgentAttestations
    function getValidator(
        string calldata validatorDid
    ) external view returns (address account, ValidatorType validatorType, bool isHook) {
        Validator storage validator = Store.root().validators[keccak256(bytes(validatorDid))];
        return (validator.account, validator.validatorType, validator.isHook);
    }

    // solhint-disable-next-line no-empty-blocks
    function _authorizeUpgrade(address) internal override onlyRole(DEFAULT_ADMIN_ROLE) {}

    function _grantWorkingRoles(address account) private {
        _grantRole(CURATOR_ROLE, account);
        _grantRole(GUARDIAN_ROLE, account);
        _grantRole(REPORTER_ROLE, account);
    }

    function _beginWrite() private {
        if (Store.root().paused) revert EnforcedPause();
        Hooks.noteWrite();
    }

    function _setState(string calldata agentDid, AgentState state, bool asGuardian) private {
        if (asGuardian) Hooks.noteWrite();
        else _beginWrite();
        Conduct.setState(agentDid, state, asGuardian);
    }

    // Each call into a linked library carries its own encoder, so calls that are made twice go through one of these.

    function _register(
        string calldata agentDid,
        string calldata operatorDid,
        string[] calldata capabilities,
        address controller,
        bool activate,
        address[] memory signers
    ) private {
        Names.register(agentDid, operatorDid, capabilities, controller, activate, signers);
    }

    function _promote(string calldata agentDid, AutonomyLevel level, address actor, bool isReporter) private {
        Conduct.promote(agentDid, level, actor, isReporter);
    }

    function _setDelegation(string calldata agentDid, Party party, bool valid) private {
        Conduct.setDelegation(agentDid, party, valid);
    }

    function _attest(AttestationRequest calldata request, address actor) private {
        Attestations.attest(
            request.agentDid,
            request.validatorDid,
            request.score,
            request.expiresAt,
            request.evidenceHash,
            actor
        );
    }

    function _revoke(string calldata agentDid, string calldata validatorDid, address actor) private {
        Attestations.revoke(agentDid, validatorDid, actor);
    }
}
